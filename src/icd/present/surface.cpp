#include "icd/present/surface.hpp"

#include <utility>

#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/device/hidden.hpp"
#include "icd/device/instance.hpp"
#include "icd/device/limits.hpp"
#include "icd/output_array.hpp"

namespace retriever::icd {
namespace {

// A swapchain can switch between all modes. A short array must hold the one that was asked about.
void list_compatible_modes(VkPresentModeKHR asked, VkSurfacePresentModeCompatibilityKHR& compatibility) {
  OutputArray output(&compatibility.presentModeCount, compatibility.pPresentModes);
  if (VkPresentModeKHR* entry = output.append()) *entry = asked;
  for (const VkPresentModeKHR mode : wsi::present_modes) {
    if (VkPresentModeKHR* entry = mode == asked ? nullptr : output.append()) *entry = mode;
  }
}

VkSwapchainCreateFlagsKHR offered_swapchain_flags() {
  constexpr std::pair<const char*, VkSwapchainCreateFlagsKHR> needs[] = {
      {"VK_KHR_swapchain_mutable_format", VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR},
      {"swapchainMaintenance1", VK_SWAPCHAIN_CREATE_DEFERRED_MEMORY_ALLOCATION_BIT_KHR},
      {"presentId2", VK_SWAPCHAIN_CREATE_PRESENT_ID_2_BIT_KHR},
      {"presentWait2", VK_SWAPCHAIN_CREATE_PRESENT_WAIT_2_BIT_KHR},
      {"multisampledRenderToSwapchain", VK_SWAPCHAIN_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT},
  };
  VkSwapchainCreateFlagsKHR flags = 0;
  for (const auto& [name, flag] : needs) flags |= is_hidden(name) ? 0 : flag;
  return flags;
}

}  // namespace

VkResult api::create_headless_surface(Instance& instance, const VkHeadlessSurfaceCreateInfoEXT&, Callbacks callbacks,
                                      VkSurfaceKHR* handle) {
  return create<SurfaceKHR>(instance, callbacks, handle, wsi::Surface{.platform = VK_ICD_WSI_PLATFORM_HEADLESS});
}

VkResult api::create_wayland_surface(Instance& instance, const VkWaylandSurfaceCreateInfoKHR& info, Callbacks callbacks,
                                     VkSurfaceKHR* handle) {
  return create<SurfaceKHR>(
      instance, callbacks, handle,
      wsi::Surface{.platform = VK_ICD_WSI_PLATFORM_WAYLAND, .wayland = {info.display, info.surface}});
}

VkResult api::create_xcb_surface(Instance& instance, const VkXcbSurfaceCreateInfoKHR& info, Callbacks callbacks,
                                 VkSurfaceKHR* handle) {
  return create<SurfaceKHR>(instance, callbacks, handle,
                            wsi::Surface{.platform = VK_ICD_WSI_PLATFORM_XCB, .xcb = {info.connection, info.window}});
}

VkResult api::create_xlib_surface(Instance& instance, const VkXlibSurfaceCreateInfoKHR& info, Callbacks callbacks,
                                  VkSurfaceKHR* handle) {
  return create<SurfaceKHR>(instance, callbacks, handle,
                            wsi::Surface{.platform = VK_ICD_WSI_PLATFORM_XLIB, .xlib = {info.dpy, info.window}});
}

void api::destroy_surface(Instance& instance, SurfaceKHR* surface, Callbacks callbacks) {
  destroy(instance, surface, callbacks);
}

VkBool32 api::get_physical_device_wayland_presentation_support(PhysicalDevice&, uint32_t, wl_display* display) {
  return wsi::can_present(display);
}

VkBool32 api::get_physical_device_xcb_presentation_support(PhysicalDevice&, uint32_t, xcb_connection_t* connection,
                                                           xcb_visualid_t visual) {
  return wsi::can_present(connection, visual);
}

VkBool32 api::get_physical_device_xlib_presentation_support(PhysicalDevice&, uint32_t, Display* display,
                                                            VisualID visual) {
  return wsi::can_present(display, visual);
}

VkResult api::get_physical_device_surface_support(PhysicalDevice&, uint32_t, SurfaceKHR& surface, VkBool32* supported) {
  *supported = wsi::can_present(surface);
  return VK_SUCCESS;
}

VkResult api::get_physical_device_surface_capabilities(PhysicalDevice&, SurfaceKHR& surface,
                                                       VkSurfaceCapabilitiesKHR& capabilities) {
  const auto found = wsi::capabilities(surface, max_image_size);
  capabilities = found.value_or(VkSurfaceCapabilitiesKHR{});
  return found ? VK_SUCCESS : VK_ERROR_SURFACE_LOST_KHR;
}

VkResult api::get_physical_device_surface_capabilities2(PhysicalDevice& physical_device,
                                                        const VkPhysicalDeviceSurfaceInfo2KHR& info,
                                                        VkSurfaceCapabilities2KHR& all) {
  VkSurfaceCapabilitiesKHR& capabilities = all.surfaceCapabilities;
  const VkResult result =
      get_physical_device_surface_capabilities(physical_device, *SurfaceKHR::from(info.surface), capabilities);
  if (auto* scaling = find_in_chain<VkSurfacePresentScalingCapabilitiesKHR>(all.pNext)) {
    *scaling = {.sType = scaling->sType,
                .pNext = scaling->pNext,
                .minScaledImageExtent = capabilities.minImageExtent,
                .maxScaledImageExtent = capabilities.maxImageExtent};
  }
  if (auto* compatibility = find_in_chain<VkSurfacePresentModeCompatibilityKHR>(all.pNext)) {
    auto* mode = find_in_chain<VkSurfacePresentModeKHR>(info.pNext);
    list_compatible_modes(mode ? mode->presentMode : VK_PRESENT_MODE_FIFO_KHR, *compatibility);
  }
  if (auto* flags = find_in_chain<VkSwapchainFlagsSurfaceCapabilitiesEXT>(all.pNext)) {
    flags->swapchainSupportedFlags = offered_swapchain_flags();
  }
  if (auto* ids = find_in_chain<VkSurfaceCapabilitiesPresentId2KHR>(all.pNext)) {
    ids->presentId2Supported = !is_hidden("presentId2");
  }
  if (auto* waits = find_in_chain<VkSurfaceCapabilitiesPresentWait2KHR>(all.pNext)) {
    waits->presentWait2Supported = !is_hidden("presentWait2");
  }
  return result;
}

VkResult api::get_physical_device_surface_formats(PhysicalDevice&, SurfaceKHR*, uint32_t* count,
                                                  VkSurfaceFormatKHR* formats) {
  OutputArray output(count, formats);
  for (const VkFormat format : wsi::surface_formats) {
    if (VkSurfaceFormatKHR* entry = output.append()) *entry = {format, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR};
  }
  return output.result();
}

VkResult api::get_physical_device_surface_formats2(PhysicalDevice&, const VkPhysicalDeviceSurfaceInfo2KHR&,
                                                   uint32_t* count, VkSurfaceFormat2KHR* formats) {
  OutputArray output(count, formats);
  for (const VkFormat format : wsi::surface_formats) {
    if (auto* entry = output.append()) entry->surfaceFormat = {format, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR};
  }
  return output.result();
}

VkResult api::get_physical_device_surface_present_modes(PhysicalDevice&, SurfaceKHR*, uint32_t* count,
                                                        VkPresentModeKHR* modes) {
  OutputArray output(count, modes);
  for (const VkPresentModeKHR mode : wsi::present_modes) {
    if (VkPresentModeKHR* entry = output.append()) *entry = mode;
  }
  return output.result();
}

// The one device of a group presents all of a surface, from its own images.
VkResult api::get_physical_device_present_rectangles(PhysicalDevice&, SurfaceKHR& surface, uint32_t* count,
                                                     VkRect2D* rectangles) {
  const auto capabilities = wsi::capabilities(surface, max_image_size);
  OutputArray output(count, rectangles);
  if (VkRect2D* entry = capabilities ? output.append() : nullptr) *entry = {{}, capabilities->maxImageExtent};
  return output.result();
}

VkResult api::get_device_group_present_capabilities(Device&, VkDeviceGroupPresentCapabilitiesKHR& capabilities) {
  capabilities = {capabilities.sType, capabilities.pNext, {1}, VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR};
  return VK_SUCCESS;
}

VkResult api::get_device_group_surface_present_modes(Device&, SurfaceKHR&, VkDeviceGroupPresentModeFlagsKHR* modes) {
  *modes = VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR;
  return VK_SUCCESS;
}

}  // namespace retriever::icd
