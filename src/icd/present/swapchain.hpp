// Swapchains: their images, and whose turn it is with each. A queue shows them, in order with its other work.
#pragma once

#include <deque>
#include <memory>
#include <span>

#include "exec/command_list.hpp"
#include "icd/memory/device_memory.hpp"
#include "icd/memory/image.hpp"
#include "icd/sync/queue.hpp"
#include "wsi/output.hpp"

namespace retriever::debug {
class Inspector;
}

namespace retriever::icd {

class Device;

class SwapchainKHR : public Object<SwapchainKHR, VkSwapchainKHR> {
 public:
  SwapchainKHR(Device& device, const VkSwapchainCreateInfoKHR& info, const VkImageCreateInfo& image_info);
  ~SwapchainKHR();

  uint32_t image_count() const { return slots_.size(); }
  VkImage image(uint32_t index) { return slot(index).image.handle(); }
  VkDeviceMemory memory(uint32_t index) { return slot(index).memory.handle(); }
  VkResult status() const { return output_->status(); }
  VkPresentModeKHR present_mode() const { return present_mode_; }

  // Waits until the image is no longer read, so it can be used at once.
  VkResult acquire(uint64_t timeout_ns, uint32_t& index);
  void release(uint32_t index) { acquired_slot(index).is_acquired = false; }
  void retire() { is_retired_ = true; }

  // The work that shows an acquired image. `present_id` is 0 for none. Nothing changes until mark_presented, which
  // follows once the queue has taken the work.
  Submission prepare_present(uint32_t index, std::span<const VkRectLayerKHR> changed, uint64_t present_id,
                             VkPresentModeKHR mode);
  void mark_presented(Queue& queue, uint32_t index);
  // Waits for that work if the output demands it, and gives the present's result.
  VkResult finish_present();
  VkResult wait_for_present(uint64_t present_id, uint64_t timeout_ns);

 private:
  struct Slot {
    Slot(Device& device, const VkImageCreateInfo& info, std::byte* given_memory);
    ~Slot();

    Image image;
    DeviceMemory memory;
    debug::Inspector* inspector;
    wsi::Frame frame;  // That of its last present.
    exec::CommandList showing;
    bool is_acquired = false;
    uint64_t last_present = 0;  // The queue is done with the image when shown_count_ has reached this.
  };

  Slot& slot(uint32_t index);
  Slot& acquired_slot(uint32_t index);
  VkResult wait_until(FunctionRef<bool()> is_reached, uint64_t timeout_ns);
  VkResult wait_for_presents();
  VkResult announce_loss();

  Scheduler& scheduler_;
  std::atomic<Queue*> last_queue_ = nullptr;
  const std::unique_ptr<wsi::Output> output_;
  std::deque<Slot> slots_;
  VkPresentModeKHR present_mode_;
  bool is_retired_ = false;
  uint32_t next_index_ = 0;
  uint64_t present_count_ = 0;
  // Timelines that the presents advance.
  const SharedPayload shown_count_ = std::make_shared<Payload>(Payload::Kind::timeline, 0, false);
  const SharedPayload shown_id_ = std::make_shared<Payload>(Payload::Kind::timeline, 0, false);
};

}  // namespace retriever::icd
