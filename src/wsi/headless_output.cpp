// Surfaces without a window, whose frames only RETRIEVER_DUMP shows.
#include "wsi/platform.hpp"

namespace retriever::wsi {
namespace {

class HeadlessOutput final : public Output {
 public:
  explicit HeadlessOutput(const ImageDescription& images) : Output(images.is_opaque) {}

  VkResult status() const override { return VK_SUCCESS; }

 private:
  void show(const Frame&) override {}
};

std::unique_ptr<Output> make_headless_output(const Surface&, const ImageDescription& images, const Output*) {
  return std::make_unique<HeadlessOutput>(images);
}

}  // namespace

constinit const Platform headless_platform{
    .can_present = [](const Surface&) { return true; },
    .narrow_capabilities = [](const Surface&, VkSurfaceCapabilitiesKHR&) { return true; },
    .make_output = make_headless_output};

}  // namespace retriever::wsi
