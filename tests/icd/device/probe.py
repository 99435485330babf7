"""Asks the driver about itself through ctypes, in a new process for each set of settings.

DRIVER names the library, and REGISTRY the vk.xml from which the structures are laid out.
"""

import ctypes
import functools
import os
import pickle
import re
import tempfile
import traceback
from ctypes import byref, c_char_p, c_uint32, c_void_p
from xml.etree import ElementTree

ROOT = ElementTree.parse(os.environ["REGISTRY"]).getroot()
TYPES = {entry.get("name") or entry.findtext("name"): entry for entry in ROOT.findall("types/type")
         if entry.get("api", "vulkan") == "vulkan"}
SCALARS = {"char": ctypes.c_char, "float": ctypes.c_float, "size_t": ctypes.c_size_t, "uint8_t": ctypes.c_uint8,
           "uint64_t": ctypes.c_uint64, "int64_t": ctypes.c_int64, "VkFlags64": ctypes.c_uint64}


def read_constants():
    found = {}
    for part in [*ROOT.findall("enums"), *ROOT.findall("feature"), *ROOT.findall("extensions/extension")]:
        for entry in part.iter("enum"):
            if entry.get("offset"):
                number = int(entry.get("extnumber") or part.get("number"))
                found[entry.get("name")] = 10**9 + (number - 1) * 1000 + int(entry.get("offset"))
            elif entry.get("bitpos"):
                found[entry.get("name")] = 1 << int(entry.get("bitpos"))
            elif re.fullmatch(r"-?\d+", entry.get("value", "")):
                found[entry.get("name")] = int(entry.get("value"))
    return found


VK = read_constants()


def members(name):
    return [member for member in TYPES[name].findall("member") if member.get("api", "vulkan") == "vulkan"]


def layout_of_member(member):
    if "*" in member.find("type").tail:
        return c_void_p
    kind = layout(member.findtext("type"))
    length = member.findtext("enum") or re.sub(r"\D", "", member.find("name").tail or "")
    return kind * (VK.get(length) or int(length)) if length else kind


@functools.cache
def layout(name):
    if name in SCALARS:
        return SCALARS[name]
    entry = TYPES[name]
    if entry.get("alias") or (entry.get("category") in ("basetype", "bitmask")):
        return layout(entry.get("alias") or entry.findtext("type"))
    if entry.get("category") != "struct":
        return c_uint32
    fields = [(member.findtext("name"), layout_of_member(member)) for member in members(name)]
    return type(name, (ctypes.Structure,), {"_fields_": fields})


def make(name, **fields):
    """A structure with its sType. A field that is a pointer takes a ctypes object, which it keeps alive."""
    made = layout(name)()
    made.kept = fields
    if members(name)[0].get("values"):
        made.sType = VK[members(name)[0].get("values")]
    for field, value in fields.items():
        setattr(made, field, value if isinstance(value, int) else ctypes.addressof(value))
    return made


def as_values(value):
    if isinstance(value, ctypes.Structure):
        return {name: as_values(getattr(value, name)) for name, kind in value._fields_
                if kind is not c_void_p and name != "sType"}
    return list(value) if isinstance(value, ctypes.Array) else value


class Driver:
    def __init__(self, engine=b"", version=(1, 4)):
        self.find = ctypes.CDLL(os.environ["DRIVER"]).vk_icdGetInstanceProcAddr
        self.find.argtypes, self.find.restype = [c_void_p, c_char_p], c_void_p
        self.instance, self.physical_device = c_void_p(), c_void_p()
        application = make("VkApplicationInfo", pEngineName=ctypes.create_string_buffer(engine),
                           apiVersion=version[0] << 22 | version[1] << 12)
        self.call("vkCreateInstance", byref(make("VkInstanceCreateInfo", pApplicationInfo=application)), None,
                  byref(self.instance))
        self.call("vkEnumeratePhysicalDevices", self.instance, byref(c_uint32(1)), byref(self.physical_device))

    def call(self, name, *arguments, result=ctypes.c_int):
        return ctypes.CFUNCTYPE(result)(self.find(self.instance, name.encode()))(*arguments)

    def query(self, kind, name, *arguments):
        """The structure `name`, as the query of "Features", "Properties" or "FormatProperties" fills it."""
        head = "VkFormatProperties2" if kind == "FormatProperties" else f"VkPhysicalDevice{kind}2"
        link = make(name)
        chain = link if name == head else make(head, pNext=link)
        self.call(f"vkGetPhysicalDevice{kind}2", self.physical_device, *arguments, byref(chain))
        return as_values(link)

    def listed(self, command, *arguments):
        count, listed = c_uint32(1000), (layout("VkExtensionProperties") * 1000)()
        self.call(command, *arguments, None, byref(count), listed)
        return {entry.extensionName.decode() for entry in listed[:count.value]}

    def extensions(self):
        return self.listed("vkEnumerateDeviceExtensionProperties", self.physical_device)

    def instance_extensions(self):
        return self.listed("vkEnumerateInstanceExtensionProperties")

    def create_device(self, extensions=(), chain=0):
        """The result and the handle."""
        queue = make("VkDeviceQueueCreateInfo", queueCount=1, pQueuePriorities=ctypes.c_float(1))
        names = (c_char_p * len(extensions))(*map(str.encode, extensions))
        info = make("VkDeviceCreateInfo", pNext=chain, queueCreateInfoCount=1, pQueueCreateInfos=queue,
                    enabledExtensionCount=len(names), ppEnabledExtensionNames=names)
        device = c_void_p()
        return self.call("vkCreateDevice", self.physical_device, byref(info), None, byref(device)), device


def ask(question, **settings):
    """What `question` returns in a new process with these RETRIEVER_ settings, and the driver's lines."""
    with tempfile.TemporaryFile() as answer, tempfile.TemporaryFile("w+") as lines:
        child = os.fork()
        if child == 0:
            try:
                os.dup2(lines.fileno(), 2)
                os.environ.update({f"RETRIEVER_{name}": value for name, value in settings.items()})
                pickle.dump(question(), answer)
                answer.flush()
                os._exit(0)
            finally:
                traceback.print_exc()
                os._exit(1)
        status = os.waitpid(child, 0)[1]
        answer.seek(0)
        lines.seek(0)
        assert status == 0, lines.read()
        return pickle.load(answer), lines.read().splitlines()
