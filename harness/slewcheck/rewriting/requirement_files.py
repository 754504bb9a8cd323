"""Rewrites the criteria of a requirement file, each in the style of scalar that it has."""

import json
import re
import textwrap
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from slewcheck.errors import InputError, Place
from slewcheck.files.yaml_file import read_yaml
from slewcheck.rewriting.sentences import Change, Leftover, Row, reworded


def rewritten_requirements(path: Path, saved: str) -> tuple[str, list[Change | Leftover]]:
    """`saved` is its text with its own line ends."""
    read_yaml(path)  # which refuses what is invalid or too large, with its line
    criteria: dict[int, tuple[Any, list[Row]]] = {}
    for node, row in _criteria(_composed(saved, path)):
        criteria.setdefault(node.start_mark.index, (node, []))[1].append(row)
    outcomes, edits = [], []
    for _, (node, rows) in sorted(criteria.items()):
        outcome = reworded(" ".join(node.value.split()), rows, Place(path, node.start_mark.line + 1))
        if isinstance(outcome, Change):
            edits.append(_edit(saved, node, outcome.after))
        outcomes += [outcome] if outcome else []
    text = saved
    for start, stop, new in reversed(edits):
        text = text[:start] + new + text[stop:]
    wanted = {change.before: change.after for change in outcomes if isinstance(change, Change)}
    if _values(_composed(text, path), {}) != _values(_composed(saved, path), wanted):
        raise InputError(
            "cannot be rewritten in place, so it is left as it is. Write out its YAML anchors", Place(path)
        )
    return text, outcomes


def _composed(text: str, path: Path) -> Any:
    try:  # the C parser does not count characters
        return next(yaml.compose_all(re.sub("[\u200b\x1a]", " ", text), yaml.BaseLoader), None)
    except yaml.YAMLError:
        raise InputError("cannot be rewritten in place, so it is left as it is", Place(path)) from None


def _pairs(node: Any) -> dict[str, Any]:
    own = {key.value: value for key, value in node.value} if isinstance(node, yaml.MappingNode) else {}
    return _pairs(own.pop("<<")) | own if "<<" in own else own


def _items(node: Any) -> list[Any]:
    return list(node.value) if isinstance(node, yaml.SequenceNode) else []


def _criteria(root: Any) -> Iterator[tuple[Any, Row]]:
    """Yields each criterion's node, once for each case that fills it in."""
    for entry in map(_pairs, _items(_pairs(root).get("requirements", root))):
        for case in list(map(_pairs, _items(entry.get("cases")))) or [{}]:
            texts = (one.get("criterion") for one in (case, entry))
            node = next(
                (one for one in texts if isinstance(one, yaml.ScalarNode) and one.value not in ("", "~", "null")), None
            )
            if node:
                yield node, {"figure": str(case["figure"].value).strip()} if "figure" in case else {}


def _values(node: Any, wanted: dict[str, str], is_criterion: bool = False) -> Any:
    """Gives the data under a node, with each criterion replaced as wanted."""
    if isinstance(node, yaml.MappingNode):
        return [(key.value, _values(value, wanted, key.value == "criterion")) for key, value in node.value]
    if isinstance(node, yaml.SequenceNode):
        return [_values(one, wanted) for one in node.value]
    words = " ".join(node.value.split()) if node else ""
    return wanted.get(words, words) if is_criterion else node and node.value


def _edit(text: str, node: Any, sentence: str) -> tuple[int, int, str]:
    """Gives the place of a scalar's own characters, after any anchor or header, and what to put there."""
    start, stop = (
        node.start_mark.index,
        node.start_mark.index + len(text[node.start_mark.index : node.end_mark.index].rstrip()),
    )
    if anchor := re.compile(r"(?:[&!]\S*\s+)+").match(text, start):
        start = anchor.end()
    if node.style in ("|", ">") and (header := re.compile(r"[^\r\n]*(\r*\n|\r)\s*?( *)(?=\S)").match(text, start)):
        width = max(80, *map(len, text[header.end() : stop].splitlines()))
        lines = textwrap.wrap(sentence, width, break_long_words=False, break_on_hyphens=False)
        return header.end(), stop, (header[1] + header[2]).join(lines)
    is_in_flow = bool(re.compile(r"\s*[,}\]]").match(text, stop))
    if not node.style and _is_plain(sentence, is_in_flow):
        return start, stop, sentence
    if node.style == '"' and '"' not in sentence:
        return start, stop, json.dumps(sentence, ensure_ascii=False)
    return start, stop, "'" + sentence.replace("'", "''") + "'"


def _is_plain(sentence: str, is_in_flow: bool) -> bool:
    with suppress(yaml.YAMLError):
        return bool(
            yaml.load(f"{{a: {sentence}}}" if is_in_flow else f"a: {sentence}", yaml.BaseLoader) == {"a": sentence}
        )
    return False
