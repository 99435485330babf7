"""Declares a C++ function for each command, and defines the table of guarded entry points that call them."""

import re
from xml.etree.ElementTree import Element

from registry import Registry, children, declaration, name_of, type_of

SCOPES = {'VkInstance': 'instance', 'VkPhysicalDevice': 'physical_device', 'VkDevice': 'device', 'VkQueue': 'device',
          'VkCommandBuffer': 'device'}


def function_name(command: Element) -> str:
    """vkCmdDrawMultiEXT becomes cmd_draw_multi."""
    name = re.sub(r'^vk|(KHR|EXT)$', '', name_of(command))
    return re.sub(r'(?<=[a-z0-9])(?=[A-Z])', '_', name).lower()


def convert(registry: Registry, parameter: Element) -> tuple[str, str]:
    """The function's parameter and the entry point's argument. What cannot be null becomes a reference."""
    name, kind, text = name_of(parameter), type_of(parameter), declaration(parameter)
    category = registry.types[kind].get('category')
    optional = parameter.get('optional', '').startswith('true')
    if category == 'handle' and '*' not in text:
        cast = f'reinterpret_cast<{kind[2:]}*>({name})'
        return (f'{kind[2:]}*', cast) if optional else (f'{kind[2:]}&', f'*{cast}')
    if category in ('struct', 'union') and '*' in text and not optional and not parameter.get('len'):
        return text.partition('*')[0] + '&', f'*{name}'
    return re.sub(rf' ?\b{name}\b', '', text), name


def definitions(registry: Registry) -> list[Element]:
    return list({name_of(command.definition): command.definition for command in registry.commands().values()}.values())


def header(registry: Registry) -> list[str]:
    handles = {type_of(parameter) for command in definitions(registry) for parameter in children(command, 'param')
               if registry.types[type_of(parameter)].get('category') == 'handle'}
    lines = ['#pragma once', '#include "wsi/platform_types.hpp"', 'namespace retriever::icd {']
    lines += [f'class {handle[2:]};' for handle in sorted(handles)]
    lines.append('namespace api {')
    for command in definitions(registry):
        parameters = ', '.join(convert(registry, parameter)[0] for parameter in children(command, 'param'))
        lines.append(f'{command.findtext("proto/type")} {function_name(command)}({parameters});')
    return lines + ['}', '}']


def fork_guard(command: Element) -> list[str]:
    """A forked child may still ask about an inherited device, and read its memory. Anything else could hang."""
    name, result, first = name_of(command), command.findtext('proto/type'), children(command, 'param')[0]
    only_reads = (name.startswith('vkGet') and result != 'VkResult') or re.search('[Mm]apMemory|MappedMemory', name)
    if type_of(first) not in ('VkDevice', 'VkQueue') or only_reads:
        return []
    refusal = {'void': '', 'VkResult': ' VK_ERROR_DEVICE_LOST'}.get(result or '', ' {}')
    return [f'  if (is_left_behind(reinterpret_cast<{type_of(first)[2:]}*>({name_of(first)}), "{name}")) '
            f'return{refusal};']


def entry_point(registry: Registry, command: Element) -> list[str]:
    name, result, parameters = name_of(command), command.findtext('proto/type'), children(command, 'param')
    arguments = [convert(registry, parameter)[1] for parameter in parameters]
    if name.startswith('vkCmd'):
        handler = f'fail_recording({arguments[0]}, "{name}");'
    elif result == 'VkResult':
        handler = f'return report_exception("{name}");'
    else:
        handler = f'report_exception("{name}"); return{"" if result == "void" else " {}"};'
    return [f'VKAPI_ATTR {result} VKAPI_CALL {function_name(command)}({", ".join(map(declaration, parameters))}) {{',
            *fork_guard(command),
            f'  return os::with_roomy_stack([&]() -> {result} {{',
            f'    try {{ return api::{function_name(command)}({", ".join(arguments)}); }}',
            f'    catch (...) {{ {handler} }}', '  });', '}']


def source(registry: Registry) -> list[str]:
    lines = ['#include "base/os/stack.hpp"', '#include "icd/api.hpp"', '#include "icd/dispatch.hpp"',
             '#include "icd/failure.hpp"', 'namespace retriever::icd {', 'namespace {']
    for definition in definitions(registry):
        lines += entry_point(registry, definition)
    lines.append('const EntryPoint table[] = {')
    indices = {name_of(extension): index for index, extension in enumerate(registry.extensions)}
    for name, command in registry.commands().items():
        scope = SCOPES.get(type_of(children(command.definition, 'param')[0]), 'global')
        number = command.core_version.replace('.', '_')
        version = f'VK_API_VERSION_{number}' if number else 'in_no_version'
        extensions = [str(indices[extension]) for extension in command.extensions]
        extensions += ['no_extension'] * (2 - len(extensions))
        lines.append(f'  {{"{name}", reinterpret_cast<PFN_vkVoidFunction>({function_name(command.definition)}), '
                     f'Scope::{scope}, {version}, {{{", ".join(extensions)}}}}},')
    return lines + ['};', '}', 'std::span<const EntryPoint> entry_points() { return table; }', '}']
