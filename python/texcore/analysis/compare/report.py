"""A comparison as one HTML page, which needs no script and no other file."""

from __future__ import annotations

import base64
import html
import itertools
import os
import shlex
from importlib.resources import files

from texcore._version import __version__
from texcore.analysis.compare.comparison import Comparison, Trial
from texcore.analysis.result import score_text
from texcore.analysis.scores import MEANINGS
from texcore.files import png_bytes
from texcore.files.formats.png import PNG
from texcore.pixels.arrays import channel_count
from texcore.runtime.types import Array

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def report_page(comparison: Comparison, exemplar_path: str) -> str:
    name, trials = _text(os.path.basename(exemplar_path)), comparison.trials
    height, width = comparison.shape
    threads = f"{comparison.threads} thread{'s' if comparison.threads > 1 else ''}"
    style = files(__package__).joinpath("report.css").read_text(encoding="utf-8")
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{name}: methods compared</title>
<style>{style}</style>
</head>
<body style="--picture: {width}px">
<header>
<div>
<p class="quiet">Texture synthesis methods compared</p>
<h1>{name}</h1>
<p class="quiet">Grown to {width} &times; {height} pixels, {comparison.preset} preset,
seed {comparison.seed}<br>Made by texcore {__version__} on {threads}</p>
</div>
{_figure(comparison.exemplar, "The exemplar")}
</header>
<main>
<h2>Results</h2>
<p class="quiet">Pictures are at their true size where the window is wide enough.</p>
<div class="results">{"".join(map(_result, trials))}</div>
{_figures_section([trial for trial in trials if trial.image is not None])}
{_maps_section(trials)}
<h2>Repeat a result</h2>
<p class="quiet">Run these in a POSIX shell, from the folder where the comparison was run.</p>
<dl>{"".join(_command(comparison, trial, exemplar_path) for trial in trials)}</dl>
</main>
</body>
</html>
"""


def _text(text: str) -> str:
    """Escape text for HTML, and spell out control characters and undecodable bytes."""
    return html.escape("".join(c if c.isprintable() else ascii(c)[1:-1] for c in text))


def _picture(image: Array, description: str) -> str:
    data = base64.b64encode(png_bytes(image)).decode()
    size = f'width="{image.shape[1]}" height="{image.shape[0]}"'
    return f'<img alt="{description}" {size} src="data:image/png;base64,{data}">'


def _figure(image: Array, caption: str, owner: str = "") -> str:
    picture = _picture(image, f"{owner}: {caption}" if owner else caption)
    return f"<figure>{picture}<figcaption>{caption}</figcaption></figure>"


def _result(trial: Trial) -> str:
    method, notes = trial.method, [f"Warning: {warning}" for warning in trial.warnings]
    if trial.image is None:
        picture = time = ""
        notes.append(f"Could not run: {trial.failure}")
    else:
        picture, time = _picture(trial.image, method.title), f"<span>{_time(trial)}</span>"
        if trial.analysis is None:
            notes.append(f"Could not be analysed: {trial.failure}")
    remarks = "".join(f'<p class="note">{_text(note)}</p>' for note in notes)
    return (
        f'<article id="{trial.name}">{picture}<h3>{method.title} {time}</h3>'
        f'<p class="quiet">{method.summary}</p>{remarks}</article>\n'
    )


def _time(trial: Trial) -> str:
    return f"{trial.seconds * 1000:.0f} ms" if trial.seconds < 0.9995 else f"{trial.seconds:.1f} s"


def _figures_section(trials: list[Trial]) -> str:
    scores = [trial.analysis.scores() if trial.analysis else {} for trial in trials]
    rows = [_row("time", "How long the synthesis took, fitting included.", [*map(_time, trials)])]
    for name in dict.fromkeys(name for known in scores for name in known):
        values = [score_text(known[name]) if known else "&ndash;" for known in scores]
        rows.append(_row(name, MEANINGS[name], values))
    titles = "".join(f'<th scope="col">{trial.method.title}</th>' for trial in trials)
    return (
        '<h2>Figures</h2><p class="quiet">No figure replaces looking: a plain copy of the '
        'exemplar would score well on every distance.</p><div class="table" tabindex="0"><table>'
        f"<thead><tr><td></td>{titles}</tr></thead><tbody>{''.join(rows)}</tbody></table></div>"
    )


def _row(name: str, meaning: str, values: list[str]) -> str:
    cells = "".join(f"<td>{value}</td>" for value in values)
    label = f"{_text(name.replace('_', ' ').capitalize())}<small>{_text(meaning)}</small>"
    return f'<tr><th scope="row">{label}</th>{cells}</tr>\n'


def _maps_section(trials: list[Trial]) -> str:
    analyses = {trial.method.title: trial.analysis for trial in trials if trial.analysis}
    if not analyses:
        return ""
    key = _figure(next(iter(analyses.values())).position_map(), "Key: the exemplar's positions")
    sources = "".join(_figure(a.synthesis_map(), title, "Sources") for title, a in analyses.items())
    usage = "".join(_figure(a.usage_map(), title, "Usage") for title, a in analyses.items())
    return f"""<h2>Where each pixel came from</h2>
<p class="quiet">Each pixel has the colour of the place in the exemplar that it is most like.
A smooth area follows one piece of the exemplar, and speckle is a new arrangement.</p>
<div class="maps">{key}{sources}</div>
<h2>Which parts of the exemplar were used</h2>
<p class="quiet">Blue is unused, white an even share, and red eight times that. A few red spots
on blue mean that the result keeps repeating a small part of the exemplar.</p>
<div class="maps usage">{usage}</div>"""


def _command(comparison: Comparison, trial: Trial, exemplar_path: str) -> str:
    if trial.image is None:
        return ""
    command = html.escape(repeat_command(comparison, trial, exemplar_path))
    return f"<dt>{trial.method.title}</dt><dd><pre>{command}</pre></dd>\n"


def repeat_command(comparison: Comparison, trial: Trial, exemplar_path: str) -> str:
    height, width = comparison.shape
    words = ["texcore", trial.method.command, shell_path(exemplar_path)]
    words += ["-o", _output_name(comparison, trial, exemplar_path)]
    flags = {"size": f"{width}x{height}", "seed": comparison.seed, "preset": comparison.preset}
    words += [f"--{flag} {value}" for flag, value in {**trial.method.options, **flags}.items()]
    return " ".join(words)


def shell_path(path: str) -> str:
    """One word that a POSIX shell turns back into this file's name, and that is not a flag."""
    if path.startswith("-"):
        path = f"./{path}"
    # A page cannot hold control characters or undecodable bytes, so printf makes them.
    # Newlines stay as they are, since a command substitution would drop them.
    runs = itertools.groupby(path, lambda letter: letter.isprintable() or letter == "\n")
    return "".join((shlex.quote if plain else _printed)("".join(run)) for plain, run in runs)


def _printed(text: str) -> str:
    escapes = "".join(f"\\{byte:03o}" for byte in os.fsencode(text))
    return f"\"$(printf '{escapes}')\""


def _output_name(comparison: Comparison, trial: Trial, exemplar_path: str) -> str:
    """A file name whose format keeps every value, and which differs from the exemplar's."""
    exemplar = comparison.exemplar
    fits_png = exemplar.dtype.name in PNG.dtypes and channel_count(exemplar) <= PNG.max_channels
    name = f"{trial.name}-{comparison.seed}{'.png' if fits_png else '.tif'}"
    taken = os.path.basename(os.path.realpath(exemplar_path)), os.path.basename(exemplar_path)
    return f"new-{name}" if name in map(str.lower, taken) else name
