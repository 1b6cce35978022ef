"""Names written over several rows: headings that span columns, or each column's own words one under another."""

from itertools import pairwise

from greenshoots.data.notation.cells import text

from .table import Table

_FEW_WORDS = 3  # in a line of a heading that was broken to fit its column


def spanning_names(table: Table, columns: list[int]) -> list[str]:
    """Each heading after those above it, which all hold for the columns to their right."""
    return [""] * len(columns) if table.header is None else _spanned(_levels(table, table.header, columns)[0])


def full_names(table: Table, columns: list[int], notices: list[str]) -> list[str]:
    """Each heading with the words that belong to it from other rows."""
    if table.header is None:
        return [""] * len(columns)
    levels, below = _levels(table, table.header, columns)
    if not _are_distinct(_spanned(levels)) and _are_distinct(_spanned(levels + below)):
        levels += below
    if not table.grid.turned and _are_stacked(levels):
        names = [" ".join(filter(None, words)) for words in zip(*levels, strict=True)]
        notices.append(
            f"The headings were read down each column, as in '{max(names, key=len)}'. If one holds for several "
            "columns, write it over each."
        )
        return names
    names = _spanned(levels)
    if not table.grid.turned and (borrower := _needless_borrower(levels)) is not None:
        notices.append(
            f"A heading was taken to hold for the columns to its right too, as in '{names[borrower]}'. If it does "
            "not, write each column's whole name in one cell."
        )
    return names


def _levels(table: Table, header: int, columns: list[int]) -> tuple[list[list[str]], list[list[str]]]:
    """The rows of headings down to the header, and any between it and the figures."""
    rows, top = table.grid.rows, header
    while top > 0 and any(rows[top - 1][column] != "" for column in columns):
        top -= 1
    skipped = {*table.above.dated, *table.above.numbering} - {header}
    lines = {row: [text(rows[row][c]) for c in columns] for row in range(top, table.rows[0]) if row not in skipped}
    last = table.rows[0] if table.grid.turned else header
    below = [line for row, line in lines.items() if row > last and any(line)]
    return [line for row, line in lines.items() if row <= last], below


def _are_distinct(names: list[str]) -> bool:
    return all(names) and len(set(names)) == len(names)


def _needless_borrower(levels: list[list[str]]) -> int | None:
    """A column with nothing over its name, if every column has a name of its own without its neighbours' words."""
    stacks = list(zip(*levels, strict=True))
    headed = [place for place, stack in enumerate(stacks) if any(stack[:-1])]
    bare = [place for place, stack in enumerate(stacks) if headed and place > headed[0] and not any(stack[:-1])]
    is_needless = bare and all(levels[-1].count(levels[-1][place]) == 1 for place in bare)
    return bare[0] if is_needless else None


def _spanned(levels: list[list[str]]) -> list[str]:
    current, names = [""] * len(levels), []
    for headings in zip(*levels, strict=True):
        for level, heading in enumerate(headings):
            if heading:  # it holds for the columns to its right, as a merged cell does
                current[level:] = [heading] + [""] * (len(current) - level - 1)
        names.append(" / ".join(filter(None, current)) if len(levels) > 1 else headings[0])
    return names


def _are_stacked(levels: list[list[str]]) -> bool:
    """Whether the gaps are only above shorter names. Under headings that span, the same names come round again."""
    count, stacks = len(levels[0]), list(zip(*levels, strict=True))
    if len(set(stacks)) < count:
        return False
    if not all(levels[-1]):
        return all(levels[0]) and not any(len(set(level)) == 1 for level in levels)  # they hang from the top row
    # Single words one under another are a broken line: a group would not have one subgroup only.
    tops = [words for stack in stacks if (words := [line for line in stack[:-1] if line])]
    if tops and _needless_borrower(levels) is not None and all(_is_broken(words) for words in tops):
        return True
    spans = []
    for depth, (level, below) in enumerate(pairwise(levels)):
        starts = [place for place, stack in enumerate(stacks) if any(stack[: depth + 1])]
        for start, stop in pairwise([*starts, count]):
            if level[start] and stop - start > 1:
                own, others = [name for name in below[start:stop] if name], {*below[:start], *below[stop:]}
                shared = [name in others for name in own]
                comes_again = any(shared[:1]) or 2 * sum(shared) >= len(own) > 0
                spans.append(len(level[start].split()) > _FEW_WORDS or (comes_again and len(set(own)) == len(own)))
    return 2 * sum(spans) < len(spans)


def _is_broken(lines: list[str]) -> bool:
    return len(lines) > 1 and all(len(line.split()) == 1 for line in lines)
