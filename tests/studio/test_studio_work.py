"""The studio's previews, commands and tasks, without a browser."""

import asyncio
import threading
from dataclasses import replace

import numpy as np
import pytest

import texcore
from material_sets import encoded, surface, zipped
from photos import gravel
from texcore.studio.grow_settings import METHODS, GrowSettings
from texcore.studio.source import Source
from texcore.studio.strokes import Stroke
from texcore.studio.tasks import Cancelled, Runner, Task
from texcore.studio.tile_settings import LEAVE_OUT, TileSettings


@pytest.fixture
def source(tmp_path):
    texcore.imwrite(tmp_path / "in.png", gravel(64))
    return Source.read(tmp_path / "in.png")


@pytest.mark.parametrize("method", METHODS)
def test_each_methods_command_makes_what_its_preview_showed(source, tmp_path, method):
    settings, task = (
        GrowSettings(source, method=method, side=64, rng=3).changed(tileable=True),
        Task(""),
    )
    made = texcore.imread(settings.command().run(tmp_path, task))
    assert task.done == 1
    assert np.array_equal(made, settings.preview(Task("")))


def test_a_cancelled_command_is_killed(source, tmp_path):
    class Impatient(Task):
        def report(self, done, total):
            self.cancel()
            super().report(done, total)

    with pytest.raises(Cancelled):
        GrowSettings(source, method="variational", side=512).command().run(tmp_path, Impatient(""))
    assert not (tmp_path / "in-grown.png").exists()


def test_a_newer_task_stops_the_one_in_hand_and_skips_those_waiting():
    begun, started = [], threading.Event()

    def work(task):
        begun.append(task.label)
        started.set()
        for _ in range(6000 * (task.label != "last")):
            task.report(0, 1)
            threading.Event().wait(0.01)
        return task.label

    async def change_twice():
        runner = Runner()
        first = asyncio.ensure_future(runner.run(Task("first"), work))
        await asyncio.to_thread(started.wait)
        later = [runner.run(Task(label), work) for label in ("second", "last")]
        return await asyncio.gather(first, *later, return_exceptions=True)

    *replaced, last = asyncio.run(change_twice())
    assert [type(each) for each in replaced] == [Cancelled, Cancelled]
    assert (last, begun) == ("last", ["first", "last"])


def test_a_set_whose_colour_is_small_and_plain_can_be_painted_on(tmp_path):
    maps = {"color": np.full((4, 4, 3), 90, np.uint8), "height": surface(64)["height"]}
    (tmp_path / "a.zip").write_bytes(zipped(encoded(maps)))
    settings = TileSettings(Source.read(tmp_path / "a.zip"))
    painted = replace(settings, strokes=(Stroke(LEAVE_OUT, 0.1, ((0.5, 0.5),)),))
    assert painted.draft(Task("")).maps["color"].shape == (64, 64, 3)
