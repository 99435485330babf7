"""The part of vk.xml that advertised.txt selects."""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

Value = TypeVar('Value')


@dataclass
class Command:
    """A command under one of its names."""

    definition: Element
    core_version: str = ''
    extensions: list[str] = field(default_factory=list)


def for_vulkan(element: Element) -> bool:
    return 'vulkan' in element.get('api', 'vulkan').split(',')


def children(element: Element, tag: str) -> list[Element]:
    return [child for child in element.findall(tag) if for_vulkan(child)]


def name_of(element: Element) -> str:
    return element.get('name') or element.findtext('name') or element.findtext('proto/name') or ''


def type_of(element: Element) -> str:
    return element.findtext('type') or ''


def declaration(element: Element) -> str:
    """The C text of a member or a parameter."""
    parts = [element.text or '']
    for child in element:
        parts += ['' if child.tag == 'comment' else child.text or '', child.tail or '']
    return ' '.join(''.join(parts).split())


def read_table(path: Path) -> dict[str, list[str]]:
    """The words of each entry, by its first word."""
    text = re.sub(r'\n +', ' ', re.sub(r'#.*', '', path.read_text(encoding='utf-8')))
    return {words[0]: words[1:] for words in map(str.split, text.splitlines()) if words}


def fold_condition(condition: str | None, empty: Value, of_name: Callable[[str], Value],
                   both: Callable[[Value, Value], Value], either: Callable[[Value, Value], Value]) -> Value:
    """Evaluates a `depends` attribute: "+" is and, "," is or, both from left to right."""
    values, operators = [empty], [both]
    for token in re.findall(r'[\w:]+|\S', condition or ''):
        if token in '+,':
            operators[-1] = both if token == '+' else either
        elif token == '(':
            values.append(empty)
            operators.append(both)
        else:
            if token == ')':
                operators.pop()
            value = values.pop() if token == ')' else of_name(token)
            values[-1] = operators[-1](values[-1], value)
    return values[0]


def join_parts_of_versions(root: Element) -> None:
    """vk.xml splits each core version into a base, a compute and a graphics part."""
    for part in root.findall('feature[@apitype="internal"]'):
        root.findall(f'feature[@name="VK_VERSION_{part.attrib["number"].replace(".", "_")}"]')[0].extend(part)
        root.remove(part)


class Registry:
    def __init__(self, registry_path: Path, table_path: Path) -> None:
        self.root = ElementTree.parse(registry_path).getroot()
        self.table = read_table(table_path)
        self.version = self.table.pop('version')[0]
        self.features = {feature for features in self.table.values() for feature in features}
        self.types = {name_of(entry): entry for entry in children(self.root, 'types/type')}
        self.header_version = ''.join(self.types['VK_HEADER_VERSION'].itertext()).split()[-1]

        join_parts_of_versions(self.root)
        known = {name_of(entry): entry for tag in ('feature', 'extensions/extension')
                 for entry in children(self.root, tag)}
        for name in self.table.keys() - known.keys():
            raise SystemExit(f'{table_path}: vk.xml has no {name}')
        self.parts = [known[name] for name in self.table]
        self.extensions = sorted((part for part in self.parts if part.tag == 'extension'), key=name_of)
        for extension in self.extensions:
            if not self.holds(extension.get('depends')):
                raise SystemExit(f'{table_path}: {name_of(extension)} needs {extension.get("depends")}')
        self.type_sources: dict[str, list[Element]] = {}
        for part in self.parts:
            for name in map(name_of, self.required(part, 'type')):
                self.type_sources.setdefault(self.types[name].get('alias', name), []).append(part)

    def holds(self, condition: str | None) -> bool:
        def is_advertised(token: str) -> bool:
            return token in self.table or token.partition('::')[2] in self.features

        return fold_condition(condition, True, is_advertised, operator.and_, operator.or_)

    def required(self, part: Element, tag: str) -> list[Element]:
        # With shader objects a program may call every state command, also one of an extension that it does not have.
        takes_all = tag == 'command' and name_of(part) == 'VK_EXT_shader_object'
        return [entry for block in children(part, 'require') if takes_all or self.holds(block.get('depends'))
                for entry in children(block, tag)]

    def commands(self) -> dict[str, Command]:
        entries = {name_of(entry): entry for entry in children(self.root, 'commands/command')}
        found: dict[str, Command] = {}
        for part in self.parts:
            for name in map(name_of, self.required(part, 'command')):
                command = found.setdefault(name, Command(entries[entries[name].get('alias', name)]))
                if part.tag == 'feature':
                    command.core_version = part.attrib['number']
                else:
                    command.extensions.append(name_of(part))
        return dict(sorted(found.items()))

    def structures(self) -> list[Element]:
        """Those that have an sType, each under its newest name."""
        return [self.types[name] for name in sorted(self.type_sources)
                if self.types[name].find('member[@values]') is not None]

    def sources(self, structure: Element) -> list[Element]:
        """The versions and extensions that bring it, under any name."""
        return self.type_sources[name_of(structure)]

    def extending(self, base: str) -> list[Element]:
        return [entry for entry in self.structures() if base in entry.get('structextends', '').split(',')]

    def enumerators(self, enumeration: str) -> list[str]:
        """Those of every version and extension, advertised or not, without aliases."""
        entries = self.root.findall(f'enums[@name="{enumeration}"]/enum')
        for part in children(self.root, 'feature') + self.root.findall('extensions/extension'):
            if 'vulkan' in part.get('supported', 'vulkan').split(',') and part.get('provisional') != 'true':
                entries += part.findall(f'require/enum[@extends="{enumeration}"]')
        return sorted({name_of(entry) for entry in entries if for_vulkan(entry) and not entry.get('alias')})

    def spec_version(self, extension: Element) -> str:
        return next(entry.attrib['value'] for entry in extension.findall('require/enum[@value]')
                    if name_of(entry).endswith('_SPEC_VERSION'))
