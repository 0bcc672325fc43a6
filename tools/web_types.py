"""Prints the service's messages as TypeScript sees their JSON, for tsc to check the explorer by.

Usage: protoc --include_imports -o /dev/stdout PROTO... | web_types.py
"""

import sys
from collections.abc import Iterator
from typing import Any

from google.protobuf.descriptor_pb2 import FieldDescriptorProto as Field
from google.protobuf.descriptor_pb2 import FileDescriptorSet

PACKAGE = ".accrete.v1."
NUMBERS = (Field.TYPE_DOUBLE, Field.TYPE_INT32, Field.TYPE_UINT32)


def type_of(field: Any, owner: Any) -> str:
    for nested in owner.nested_type:
        if nested.options.map_entry and field.type_name.endswith(f".{nested.name}"):
            return f"Record<string, {type_of(nested.field[1], nested)}>"
    # JSON writes a 64-bit number as a string.
    scalar = "boolean" if field.type == Field.TYPE_BOOL else "string"
    name: str = field.type_name.removeprefix(PACKAGE)
    name = name or ("number" if field.type in NUMBERS else scalar)
    return f"{name}[]" if field.label == Field.LABEL_REPEATED else name


def declarations(messages: Any, enums: Any) -> Iterator[str]:
    for enum in enums:
        values = " | ".join(f'"{value.name}"' for value in enum.value)
        yield f"export type {enum.name} = {values};"
    for message in messages:
        yield f"export interface {message.name} {{"
        yield from (f"  {field.name}?: {type_of(field, message)};" for field in message.field)
        yield f"}}\nexport namespace {message.name} {{"
        yield from declarations(message.nested_type, message.enum_type)
        yield "}"


def methods(service: Any) -> Iterator[str]:
    yield "export interface Methods {"
    for method in service.method:
        if not method.client_streaming and not method.server_streaming:
            types = (name.removeprefix(PACKAGE) for name in (method.input_type, method.output_type))
            yield f"  {method.name}: [{', '.join(types)}];"
    yield "}"


if __name__ == "__main__":
    for file in FileDescriptorSet.FromString(sys.stdin.buffer.read()).file:
        print(*declarations(file.message_type, file.enum_type), sep="\n")
        for service in file.service:
            print(*methods(service), sep="\n")
