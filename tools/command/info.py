"""Describes the driver as the Vulkan loader sees it."""

import ctypes
import os
import struct
import time
from pathlib import Path

from . import checkout

INSTANCE_CREATE_INFO = 1
# VkPhysicalDeviceProperties begins with five numbers and the device's name.
PROPERTIES = struct.Struct("5I256s")


def open_library(name: str, what: str) -> ctypes.CDLL:
    try:
        return ctypes.CDLL(name)
    except OSError as error:
        raise checkout.Failure(f"cannot load {what}: {error}") from error


def dotted(version: int) -> str:
    return f"{version >> 22 & 127}.{version >> 12 & 1023}.{version & 4095}"


def ask_loader() -> dict[str, str]:
    loader = open_library("libvulkan.so.1", "the Vulkan loader (Debian's libvulkan1)")
    instance, device, count = ctypes.c_void_p(), ctypes.c_void_p(), ctypes.c_uint32(1)
    result = loader.vkCreateInstance(struct.pack("I60x", INSTANCE_CREATE_INFO), None, ctypes.byref(instance))
    if result != 0:
        raise checkout.Failure(f"the loader refuses the driver: vkCreateInstance returned {result}")
    try:
        if loader.vkEnumeratePhysicalDevices(instance, ctypes.byref(count), ctypes.byref(device)) < 0 or not device:
            raise checkout.Failure("the loader finds no device in the driver")
        properties = ctypes.create_string_buffer(4096)
        loader.vkGetPhysicalDeviceProperties(device, properties)
    finally:
        loader.vkDestroyInstance(instance, None)
    api, driver, _, _, _, padded_name = PROPERTIES.unpack_from(properties)
    name = padded_name.partition(b"\0")[0].decode(errors="replace")
    if not name.startswith("Retriever ("):
        raise checkout.Failure(f"the loader gives another device, {name}; it ignores VK_DRIVER_FILES under sudo")
    return {"Driver": f"Retriever {dotted(driver)}, Vulkan {dotted(api)}", "CPU path": name[len("Retriever ("):-1]}


def show(manifest: Path) -> None:
    def line(title: str, text: object) -> None:
        print(f"{title + ':':10}{text}", flush=True)

    line("Manifest", manifest)
    library = checkout.library_of(manifest)
    line("Library", library)
    line("Built", time.strftime("%Y-%m-%d %H:%M:%S UTC", time.gmtime(library.stat().st_mtime)))
    given = sorted(f"{name}={value}" for name, value in os.environ.items() if name.startswith("RETRIEVER_"))
    line("Settings", " ".join(given) or "all at their defaults")
    if not hasattr(open_library(str(library), "the driver"), "vk_icdGetInstanceProcAddr"):
        raise checkout.Failure(f"{library} is not a Vulkan driver")
    os.environ.update(checkout.selecting(manifest))
    os.environ.setdefault("VK_LOADER_DEBUG", "error")
    for title, text in ask_loader().items():
        line(title, text)
