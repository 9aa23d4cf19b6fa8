"""Reading the objects of a PDF, any of which may be missing or of the wrong type."""

from collections.abc import Iterator
from typing import Any

from pikepdf import Array, Dictionary

Id = tuple[int, int]  # of an indirect object: its number and generation


def listed(value: Any) -> list[Any]:
    """The items of an entry that holds an array, one item or nothing."""
    return list(iter(value)) if isinstance(value, Array) else [] if value is None else [value]


def entry(owner: Any, *keys: str) -> Any:
    """The dictionary under these nested keys, or an empty one."""
    for key in keys:
        owner = owner.get(key)
        if not isinstance(owner, Dictionary):
            return Dictionary()
    return owner


def identity(value: Any) -> Id | None:
    return value.objgen if getattr(value, "is_indirect", False) else None


def descendants(nodes: list[Any], *keys: str) -> Iterator[Any]:
    """These dictionaries and all that they lead to through `keys`, each once, parents first."""
    waiting, seen = nodes[::-1], set()
    while waiting:
        node = waiting.pop()
        if isinstance(node, Dictionary) and (not node.is_indirect or node.objgen not in seen):
            seen.add(node.objgen)
            yield node
            waiting += [kid for key in keys for kid in listed(node.get(key))][::-1]


def tree_items(tree: Any, key: str) -> list[tuple[Any, Any]]:
    """The pairs of a name tree or a number tree, whose `key` is "/Names" or "/Nums"."""
    flat = (listed(node.get(key)) for node in descendants([tree], "/Kids"))
    return [pair for items in flat for pair in zip(items[::2], items[1::2], strict=False)]


def set_tree_items(tree: Any, key: str, items: list[tuple[Any, Any]]) -> None:
    """The tree becomes a single node. `items` must be in order."""
    discard(tree, "/Kids", "/Limits")
    tree[key] = Array([part for pair in items for part in pair])


def discard(owner: Any, *keys: str) -> None:
    for key in keys:
        if key in owner:
            del owner[key]


def operator_of(instruction: Any) -> str:
    return bytes(instruction.operator.unparse()).decode("latin-1")  # stray bytes are operators too
