"""Tables of extensions and features, the copying of properties, structure types and the names of enumerators."""

from xml.etree.ElementTree import Element

from registry import Registry, children, declaration, name_of

NAMED_ENUMERATIONS = ('VkDescriptorType', 'VkDynamicState', 'VkIndexType', 'VkQueryType', 'VkShaderStageFlagBits')


def structure_type(structure: Element) -> str:
    return children(structure, 'member')[0].attrib['values']


def members(structure: Element) -> list[Element]:
    return [member for member in children(structure, 'member') if name_of(member) not in ('sType', 'pNext')]


def property_members(structure: Element) -> list[Element]:
    """Without arrays that the application provides, and their counts."""
    counts = {member.get('len') for member in members(structure)}
    return [member for member in members(structure) if '*' not in declaration(member) and name_of(member) not in counts]


def structure_types_header(registry: Registry) -> list[str]:
    lines = ['#pragma once', '#include "wsi/platform_types.hpp"', 'namespace retriever::icd {',
             'template <class T> struct StructureType;']
    lines += [f'template <> struct StructureType<{name_of(entry)}> {{ '
              f'static constexpr VkStructureType value = {structure_type(entry)}; }};'
              for entry in registry.structures()]
    lines += [f'const char* name_of({enumeration} value);' for enumeration in NAMED_ENUMERATIONS]
    return lines + ['}']


def properties_header(registry: Registry) -> list[str]:
    declarations = {name_of(member): declaration(member) for entry in registry.extending('VkPhysicalDeviceProperties2')
                    for member in property_members(entry)}
    lines = ['#pragma once', '#include <vulkan/vulkan_core.h>', 'namespace retriever::icd {',
             'struct ExtendedProperties {']
    lines += [f'  {text};' for text in declarations.values()]
    return lines + ['};', 'void copy_properties(const ExtendedProperties& from, VkBaseOutStructure& to);', '}']


def property_copying(registry: Registry) -> list[str]:
    lines = ['void copy_properties(const ExtendedProperties& from, VkBaseOutStructure& to) {', 'switch (to.sType) {']
    for entry in filter(property_members, registry.extending('VkPhysicalDeviceProperties2')):
        lines.append(f'case {structure_type(entry)}: {{ auto& out = reinterpret_cast<{name_of(entry)}&>(to);')
        if all(part.tag == 'extension' for part in registry.sources(entry)):
            tests = (f'is_hidden("{name_of(part)}")' for part in registry.sources(entry))
            lines.append(f'  if ({" && ".join(tests)}) break;')
        lines += [f'  std::memcpy(&out.{name}, &from.{name}, sizeof out.{name});'
                  for name in map(name_of, property_members(entry))]
        lines.append('  break; }')
    return lines + ['default: break;', '}', '}']


def feature_tables(registry: Registry) -> list[str]:
    structures = {'VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2': registry.types['VkPhysicalDeviceFeatures']}
    structures |= {structure_type(entry): entry for entry in registry.extending('VkPhysicalDeviceFeatures2')}
    known = {name_of(member) for entry in structures.values() for member in members(entry)}
    for name in registry.features - known:
        raise SystemExit(f'{name} is no feature of an advertised version or extension')
    for part in registry.parts:
        for name in map(name_of, registry.required(part, 'feature')):
            if registry.features.isdisjoint(name.split(',')):
                raise SystemExit(f'{name_of(part)} requires the feature {name}')
    lines = ['constexpr FeatureStructure feature_table[] = {']
    for kind, entry in structures.items():
        names = list(map(name_of, members(entry)))
        supported = sum(1 << index for index, name in enumerate(names) if name in registry.features)
        lines.append(f'  {{{kind}, {len(names)}, {supported:#x}, "{" ".join(names)}"}},')
    return lines + ['};', 'std::span<const FeatureStructure> feature_structures() { return feature_table; }']


def source(registry: Registry) -> list[str]:
    lines = ['#include <cstring>', '#include "icd/device/advertised.hpp"', '#include "icd/device/hidden.hpp"',
             '#include "icd/extended_properties.hpp"', '#include "icd/structure_types.hpp"',
             'namespace retriever::icd {',
             f'const uint32_t api_version = VK_MAKE_API_VERSION(0, {registry.version.replace(".", ", ")}, '
             f'{registry.header_version});', 'constexpr Extension extension_table[] = {']
    lines += [f'  {{"{name_of(entry)}", {registry.spec_version(entry)}, ExtensionKind::{entry.get("type")}}},'
              for entry in registry.extensions]
    lines += ['};', 'static_assert(std::size(extension_table) <= ExtensionSet().size());',
              'std::span<const Extension> extensions() { return extension_table; }']
    for enumeration in NAMED_ENUMERATIONS:
        lines += [f'const char* name_of({enumeration} value) {{', 'switch (value) {']
        lines += [f'  case {name}: return "{name}";' for name in registry.enumerators(enumeration)]
        lines += [f'  default: return "an unknown {enumeration}";', '}', '}']
    return lines + feature_tables(registry) + property_copying(registry) + ['}']
