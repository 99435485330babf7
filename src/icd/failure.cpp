#include "icd/failure.hpp"

#include "base/error.hpp"
#include "base/os/thread.hpp"
#include "debug/check_log.hpp"
#include "icd/commands/command_buffer.hpp"
#include "icd/device/device.hpp"

namespace retriever::icd {

VkResult report_exception(const char* command) noexcept {
  try {
    throw;
  } catch (const Failure& failure) {
    return failure.result;
  } catch (const std::bad_alloc&) {
    return VK_ERROR_OUT_OF_HOST_MEMORY;
  } catch (const Error& error) {
    debug::report_failure(command, error.what());
    return error.kind() == Error::Kind::unsupported ? VK_ERROR_FEATURE_NOT_PRESENT : VK_ERROR_UNKNOWN;
  } catch (const std::exception& error) {
    debug::report_failure(command, error.what());
  } catch (...) {
    debug::report_failure(command, "an unknown exception");
  }
  return VK_ERROR_UNKNOWN;
}

void fail_recording(CommandBuffer& commands, const char* command) noexcept {
  // One line is enough: later commands often fail only because this one did.
  if (commands.result == VK_SUCCESS) commands.result = report_exception(command);
}

namespace {

bool is_left_behind(const Scheduler& scheduler, const char* command) {
  const unsigned generation = os::thread_generation();
  if (scheduler.thread_generation == generation) return false;
  static std::atomic<unsigned> last_said_in;
  if (last_said_in.exchange(generation) != generation) {
    debug::report_failure(command,
                          "the device is lost: it was created before a fork, and its threads are in the parent");
  }
  return true;
}

}  // namespace

bool is_left_behind(const Device* device, const char* command) noexcept {
  return device && is_left_behind(device->scheduler, command);
}

bool is_left_behind(const Queue* queue, const char* command) noexcept {
  return is_left_behind(queue->scheduler, command);
}

}  // namespace retriever::icd
