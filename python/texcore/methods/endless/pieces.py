"""Makes the pieces of an endless quilt on demand, and remembers the latest."""

from __future__ import annotations

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from typing import Any

from texcore.imaging.run import Run
from texcore.methods.endless.lattice import BLOCK, KINDS, Box, Lattice, Piece
from texcore.patches import refine as seams
from texcore.patches.atlas import Atlas
from texcore.patches.board import FIXED, PLACED, Board
from texcore.patches.exemplars import Exemplars
from texcore.patches.placer import Placer
from texcore.patches.settings import Settings
from texcore.patches.stock import Stock

_CLOSING_CANDIDATES = 2  # times as many, where a patch must fit on both sides
_USE_COST = 2.5  # times as much, since each piece has only its own area to even out its use


class Pieces:
    def __init__(
        self,
        exemplars: Exemplars,
        atlas: Atlas,
        lattice: Lattice,
        settings: Settings,
        preset: str,
        seed: int,
        cache_bytes: int,
    ) -> None:
        self._arguments = exemplars, atlas, lattice, settings, preset, seed, cache_bytes
        self.exemplars, self.atlas, self.lattice, self._settings = self._arguments[:4]
        self._preset, self._seed, self._cache_bytes = preset, seed, cache_bytes
        self._cache: OrderedDict[Piece, Board] = OrderedDict()
        self._cached_bytes, self._lock, self._own = 0, threading.Lock(), threading.local()

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return Pieces, self._arguments

    def board(self, box: Box, threads: int, kinds: range = KINDS) -> Board:
        """The box as these stages leave it."""
        board = Board.empty(box.shape)
        for piece in self.lattice.pieces(box, kinds):
            made, own = self.get(piece, threads), self.lattice.box(piece)
            shared = own.shared_with(box)
            board.source[shared.within(box)] = made.source[shared.within(own)]
            board.state[shared.within(box)] = made.state[shared.within(own)]
        return board

    @contextmanager
    def given(self, boards: Mapping[Piece, Board]) -> Iterator[None]:
        """Inside, this Python thread uses pieces made elsewhere, whatever the cache's size."""
        self._own.given = boards
        try:
            yield
        finally:
            del self._own.given

    def size_cache_for(self, box: Box) -> None:
        """Just enough for all that a box of this shape depends on, wherever it lies."""
        rows, cols = (side // self.lattice.pitch + 3 for side in box.shape)
        cell = (Board.empty(self.lattice.box(Piece(kind, 0, 0)).shape) for kind in KINDS)
        self._cache_bytes = rows * cols * sum(map(_size, cell))

    def get(self, piece: Piece, threads: int) -> Board:
        if piece in getattr(self._own, "given", ()):
            return self._own.given[piece]
        with self._lock:
            if piece in self._cache:
                self._cache.move_to_end(piece)
                return self._cache[piece]
        made = self._made(piece, threads)
        with self._lock:
            if self._cache.setdefault(piece, made) is made:
                self._cached_bytes += _size(made)
            while self._cached_bytes > self._cache_bytes:
                self._cached_bytes -= _size(self._cache.popitem(last=False)[1])
        return made

    def _made(self, piece: Piece, threads: int) -> Board:
        box, batches = self.lattice.box(piece), self.lattice.batches(piece.kind)
        around, earlier = self.lattice.footing(piece)
        board, inner = self.board(around, threads, earlier), box.within(around)
        own_state = board.state[inner].copy()
        board.state[board.state == PLACED] = FIXED
        board.state[inner] = own_state

        name = f"{self._seed:x} {piece.kind} {piece.row:x} {piece.col:x}".encode()
        run = Run(self._preset, int.from_bytes(hashlib.sha256(name).digest()[:16]), threads, None)
        opener, closer, refiner = self._placers(threads)
        placer = (opener if piece.kind == BLOCK else closer).afresh(run, around[:2])
        budget = self._settings.recuts(sum(map(len, batches)))
        placer.place(board, [batch + inner[0].start for batch in batches])
        if refiner:
            seams.recut(refiner.following(placer), board, budget)
        return Board(board.source[inner].copy(), board.state[inner].copy())

    @cached_property
    def _stock(self) -> Stock:
        return Stock(self.atlas, self.exemplars.images, self.exemplars.maps)

    def _placers(self, threads: int) -> tuple[Placer, Placer, Placer | None]:
        """For blocks, for closing gaps and for seams. Each Python thread needs its own."""
        known: dict[int, tuple[Placer, Placer, Placer | None]] = vars(self._own).setdefault(
            "placers", {}
        )
        if threads not in known:
            patch, overlap = (self.lattice.patch_size,) * 2, (self.lattice.overlap,) * 2
            run = Run(self._preset, self._seed, threads, None)
            recipe = self._settings.recipe
            recipe = replace(recipe, use_cost=_USE_COST * recipe.use_cost)
            opener = Placer(self._stock, patch, overlap, recipe, run, in_pieces=True)
            choosier = replace(
                opener.recipe, candidates=_CLOSING_CANDIDATES * opener.recipe.candidates
            )
            refiner = seams.refiner_for(opener) if self._settings.refine else None
            known[threads] = opener, opener.resized(patch, overlap, choosier), refiner
        return known[threads]


def _size(board: Board) -> int:
    return board.source.nbytes + board.state.nbytes + 500  # with the objects around them
