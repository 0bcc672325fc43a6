"""Writes docs/reference/ from the protos, the program's help and its chart.

$ACCRETE names the program, and `print_chart` lies beside it. `./dev reference` builds both and
runs this.
"""

import os
import re
import subprocess
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from google.protobuf import descriptor_pb2

ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / "docs" / "reference"
PACKAGE = ".accrete.v1."

File = descriptor_pb2.FileDescriptorProto
Message = descriptor_pb2.DescriptorProto
Field = descriptor_pb2.FieldDescriptorProto
Enum = descriptor_pb2.EnumDescriptorProto


def output(*words: str | Path) -> str:
    return subprocess.run(words, stdout=subprocess.PIPE, text=True, check=True).stdout


def accrete() -> Path:
    if "ACCRETE" not in os.environ:
        raise SystemExit("set ACCRETE to the program's path, or run ./dev reference")
    return Path(os.environ["ACCRETE"])


def page(title: str, source: str, blocks: Iterable[str]) -> str:
    notice = f"<!-- Written by ./dev reference from {source}. Edits here are lost. -->"
    return "\n\n".join([notice, f"# {title}", *filter(None, blocks)]) + "\n"


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(cells: Sequence[str]) -> str:
        escaped = (cell.replace("|", r"\|") for cell in cells)
        return "|" + "".join(f" {cell} |" if cell else " |" for cell in escaped)

    return "\n".join([line(headings), "|" + "---|" * len(headings), *map(line, rows)])


def link(text: str, heading: str) -> str:
    anchor = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
    return f"[{text}](#{anchor})"


# Events.


@dataclass
class Declared:
    """A message or an enum, with the comments on it and on each of its members."""

    name: str
    file: str
    descriptor: Any
    comment: str
    member_comments: list[str]

    @property
    def is_enum(self) -> bool:
        return isinstance(self.descriptor, Enum)


def is_map_entry(descriptor: Any) -> bool:
    """Whether it is the message that protoc makes for the pairs of a map."""
    return isinstance(descriptor, Message) and descriptor.options.map_entry


def declarations(file: Any) -> Iterator[Declared]:
    comments = {
        tuple(place.path): " ".join(f"{place.leading_comments} {place.trailing_comments}".split())
        for place in file.source_code_info.location
    }

    def declare(name: str, descriptor: Any, path: tuple[int, ...]) -> Iterator[Declared]:
        if isinstance(descriptor, Enum):
            number, members = Enum.VALUE_FIELD_NUMBER, descriptor.value
        else:
            number, members = Message.FIELD_FIELD_NUMBER, descriptor.field
        on_members = [comments[(*path, number, i)] for i in range(len(members))]
        yield Declared(name, file.name, descriptor, comments[path], on_members)
        if isinstance(descriptor, Enum):
            return
        for number, nested in (
            (Message.NESTED_TYPE_FIELD_NUMBER, descriptor.nested_type),
            (Message.ENUM_TYPE_FIELD_NUMBER, descriptor.enum_type),
        ):
            for i, inner in enumerate(nested):
                if not is_map_entry(inner):
                    yield from declare(f"{name}.{inner.name}", inner, (*path, number, i))

    for number, listed in (
        (File.MESSAGE_TYPE_FIELD_NUMBER, file.message_type),
        (File.ENUM_TYPE_FIELD_NUMBER, file.enum_type),
    ):
        for i, descriptor in enumerate(listed):
            yield from declare(descriptor.name, descriptor, (number, i))


def read_event_protos() -> dict[str, Declared]:
    with tempfile.TemporaryDirectory() as folder:
        compiled = Path(folder) / "events.pb"
        output(
            "protoc",
            f"--proto_path={ROOT / 'proto'}",
            f"--descriptor_set_out={compiled}",
            "--include_imports",
            "--include_source_info",
            ROOT / "proto/accrete/v1/events.proto",
        )
        files = descriptor_pb2.FileDescriptorSet.FromString(compiled.read_bytes()).file
    return {declared.name: declared for file in files for declared in declarations(file)}


def type_of(member: Any, message: Any) -> str:
    for entry in filter(is_map_entry, message.nested_type):
        if member.type_name.endswith(f".{message.name}.{entry.name}"):
            return f"map of {type_of(entry.field[0], entry)} to {type_of(entry.field[1], entry)}"
    if member.type_name:
        name = member.type_name.removeprefix(PACKAGE)
        text = link(name, name)
    else:
        text = Field.Type.Name(member.type).removeprefix("TYPE_").lower()
    return f"list of {text}" if member.label == Field.LABEL_REPEATED else text


def choice_of(message: Any, member: Any) -> str:
    """The member's oneof, if any. protoc also makes one for each field that is `optional`."""
    if member.proto3_optional or not member.HasField("oneof_index"):
        return ""
    return str(message.oneof_decl[member.oneof_index].name)


def describe(declared: Declared) -> list[str]:
    descriptor = declared.descriptor
    blocks = [f"### {declared.name}", declared.comment]
    if declared.is_enum:
        values = zip(descriptor.value, declared.member_comments, strict=True)
        return [*blocks, table(["Value", "Meaning"], [(f"`{v.name}`", c) for v, c in values])]
    if not descriptor.field:
        return [*blocks, "It has no fields. In JSON it is `{}`."]
    rows = []
    choices: dict[str, list[str]] = {}
    for member, comment in zip(descriptor.field, declared.member_comments, strict=True):
        rows.append((f"`{member.name}`", type_of(member, descriptor), comment))
        if choice := choice_of(descriptor, member):
            choices.setdefault(choice, []).append(f"`{member.name}`")
    blocks.append(table(["Field", "Type", "Meaning"], rows))
    return blocks + [f"Only one of these: {', '.join(names)}." for names in choices.values()]


def events_page() -> str:
    declared = read_event_protos()
    event = declared.pop("Event")
    common, kinds = [], []
    for member, comment in zip(event.descriptor.field, event.member_comments, strict=True):
        named = f"`{member.name}`", type_of(member, event.descriptor)
        if choice_of(event.descriptor, member):
            payload = declared[member.type_name.removeprefix(PACKAGE)]
            kinds.append((*named, comment or payload.comment))
        else:
            common.append((*named, comment))
    blocks = [
        "Every kind of event and every field. `docs/events.md` says which fields are needed, and\n"
        "gives the formats and the limits. What is said of a field may also cover those just\n"
        "below it.",
        "## Fields of every event",
        table(["Field", "Type", "Meaning"], common),
        "## Kinds",
        "An event has exactly one of these as its payload.",
        table(["Kind", "Fields", "Meaning"], kinds),
    ]
    for file in dict.fromkeys(item.file for item in declared.values()):
        blocks.append(f"## In `{file}`")
        for name in sorted(name for name, item in declared.items() if item.file == file):
            blocks += describe(declared[name])
    return page("Events and their fields", "the protos", blocks)


# Flags.

# CLI11 starts each description in this column, and on the next line if the name reaches it.
HELP_COLUMN = 30
# Groups of flags that are shown once, since every command that has one has all of it.
SHARED_GROUPS = ("Connection",)


@dataclass
class Help:
    summary: str
    usage: str
    # By heading: each name as the help shows it, and its description.
    groups: dict[str, list[tuple[str, str]]] = field(default_factory=dict)
    examples: list[str] = field(default_factory=list)
    footer: str = ""


def split_item(line: str) -> tuple[str, str]:
    """A name and its description. A tab marks where they stood on two lines."""
    column = line.index("\t") if "\t" in line else HELP_COLUMN
    # Later versions of CLI11 put a default in brackets.
    name = re.sub(r" \[(.*)\]", r"=\1", line[:column].strip())
    return name, line[column:].strip()


def read_help(*command: str) -> Help:
    text = output(accrete(), *command, "--help")
    summary, usage, *lines = text.replace("\n" + " " * HELP_COLUMN, "\t").splitlines()
    parsed = Help(summary, usage.removeprefix("Usage: "))
    heading = ""
    for line in filter(None, lines):
        if not line.startswith(" "):
            if line.endswith(":"):
                heading = line.removesuffix(":")
            else:
                parsed.footer += line
        elif heading == "Example":
            parsed.examples.append(line.strip())
        else:
            parsed.groups.setdefault(heading, []).append(split_item(line))
    return parsed


def flag_table(items: Iterable[tuple[str, str]], title: str = "Argument") -> str:
    rows = [(f"`{name}`", text) for name, text in items if name != "-h,--help"]
    return table([title, "Meaning"], rows)


def flags_page() -> str:
    top = read_help()
    own_flags = top.groups.pop("Options")
    index = [
        (heading, ", ".join(link(f"`{name}`", name) for name, _ in commands))
        for heading, commands in top.groups.items()
    ]
    blocks = [
        "Every command and flag, as `--help` gives them. `docs/commands.md` explains queries,\n"
        "signs and formats. In `--threads N=0`, the 0 is the default. `...` marks what may be\n"
        "given several times.",
        table(["For", "Commands"], index),
        "Each command takes `-h` or `--help`. Without a command there is also:",
        flag_table(own_flags),
        top.footer,
    ]
    shared: dict[str, list[tuple[str, str]]] = {}
    for heading, commands in top.groups.items():
        blocks.append(f"## {heading}")
        for name, _ in commands:
            command = read_help(name)
            own = command.groups.pop("Positionals", []) + command.groups.pop("Options")
            blocks += [f"### {name}", f"{command.summary}.", f"`{command.usage}`", flag_table(own)]
            for group, items in command.groups.items():
                if group in SHARED_GROUPS and shared.setdefault(group, items) == items:
                    blocks.append(f"It also takes the flags of {link(group, group)}.")
                else:
                    blocks.append(flag_table(items, group))
            blocks += [command.footer, "\n".join(["```text", *command.examples, "```"])]
    for group, items in shared.items():
        blocks += [f"## {group}", flag_table(items)]
    return page("Commands and their flags", "the program's help", blocks)


# The chart.


def read_chart(part: str) -> list[list[str]]:
    lines = output(accrete().with_name("print_chart"), part).splitlines()
    return [line.split("\t") for line in lines]


def accounts_page() -> str:
    accounts = sorted(read_chart("accounts"), key=lambda account: account[0].split(":"))
    blocks = [
        "The accounts that Accrete posts to, and their parents. More may be added below these, so\n"
        "sum by prefix. Reinsurance held has the same accounts below its parents as contracts\n"
        "issued have below theirs: `docs/accounting.md` pairs them.",
        table(["Account", "Holds"], [(f"`{path}`", text) for path, text in accounts]),
    ]
    return page("Accounts", "the program's chart", blocks)


def steps_page() -> str:
    rows = [(f"`{name}`", rule, source, rate) for name, rule, source, rate in read_chart("steps")]
    blocks = [
        "Each entry names the step that made it, and `--step` selects by that name.\n"
        "`docs/accounting.md` gives their order in a close. The last column is the exchange rate\n"
        "for a foreign lot or group: the period's average, or the spot rate of the entry's day.",
        table(["Step", "Rule", "Source", "Rate"], rows),
    ]
    return page("Steps", "the program's chart", blocks)


PAGES: dict[str, Callable[[], str]] = {
    "accounts.md": accounts_page,
    "events.md": events_page,
    "flags.md": flags_page,
    "steps.md": steps_page,
}


def main() -> None:
    texts = {name: write() for name, write in PAGES.items()}
    FOLDER.mkdir(exist_ok=True)
    for name, text in texts.items():
        (FOLDER / name).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
