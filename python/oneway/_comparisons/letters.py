"""The compact letter display: two groups share a letter exactly when they are not found to differ."""

import itertools
import string
import sys
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

# Each letter is one character however many are needed, so "shares a character" stays the whole rule. After the Latin
# alphabets come Greek and Cyrillic letters that look like no other, then accented ones, and then ideographs.
_ALPHABET = (
    string.ascii_letters
    + "βγδεζηθλμξπστφψωΓΔΘΛΞΠΣΦΨΩбджзилцчшэюяБДЖИЦЧШЭЮЯ"
    + "àáâãäåçèéêëìíîïñòóôõöøùúûüýÀÁÂÃÄÅÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝ"
)
_FIRST_IDEOGRAPH = 0x4E00


def compact_letters(alike: NDArray[np.bool_]) -> list[str]:
    """Letters for the groups of a symmetric matrix with a true diagonal. "a" goes to the first group."""
    sets = sorted(_without_redundant(_covering_sets(alike), len(alike)))
    letters = [""] * len(alike)
    ideographs = filter(str.isalpha, map(chr, range(_FIRST_IDEOGRAPH, sys.maxunicode)))
    for members, letter in zip(sets, itertools.chain(_ALPHABET, ideographs), strict=False):
        for group in members:
            letters[group] += letter
    return letters


def _covering_sets(alike: NDArray[np.bool_]) -> Iterator[list[int]]:
    """Maximal sets of groups that are all alike, until every alike pair is in one. An int's bits are a set."""
    neighbours = [int.from_bytes(np.packbits(row, bitorder="little").tobytes(), "little") for row in alike]
    uncovered = neighbours.copy()
    for group in range(len(alike)):
        while uncovered[group]:
            members, chosen, candidates = [group], 1 << group, neighbours[group] & ~(1 << group)
            while candidates:
                wanted = candidates & uncovered[group] or candidates >> group << group or candidates
                lowest = wanted & -wanted
                members.append(lowest.bit_length() - 1)
                chosen |= lowest
                candidates &= neighbours[members[-1]] & ~lowest
            for member in members:
                uncovered[member] &= ~chosen
            yield sorted(members)


def _without_redundant(sets: Iterator[list[int]], k: int) -> list[list[int]]:
    """Drop each set whose pairs all lie in other sets, the smallest first."""
    kept = {index: (members, sum(1 << group for group in members)) for index, members in enumerate(sets)}
    holders: list[list[int]] = [[] for _ in range(k)]
    for index, (members, _) in kept.items():
        for group in members:
            holders[group].append(index)

    def is_covered(group: int, index: int) -> bool:
        missing = kept[index][1]
        for other in holders[group]:
            if other != index and other in kept:
                missing &= ~kept[other][1]
        return not missing

    for index in sorted(kept, key=lambda index: len(kept[index][0])):
        if all(is_covered(group, index) for group in kept[index][0]):
            del kept[index]
    return [members for members, _ in kept.values()]
