#include "debug/checks/image_rules.hpp"

#include <algorithm>

#include "debug/checks/attachment_rules.hpp"
#include "debug/text.hpp"
#include "texture/layout/features.hpp"

namespace retriever::debug {
namespace {

using spirv::ImageOperation;
using texture::Dimension;

// By VkImageViewType.
constexpr Dimension view_dimensions[] = {Dimension::one, Dimension::two, Dimension::three, Dimension::cube,
                                         Dimension::one, Dimension::two, Dimension::cube};

const char* name_of(Dimension dimension) {
  constexpr const char* names[] = {"1D", "2D", "3D", "a cube", "a texel buffer"};
  return names[static_cast<size_t>(dimension)];
}

struct UseCheck {
  void error(std::string_view rule, const std::string& text) const { report(join(recorded.name, "-", rule), text); }

  const char* pick(const char* of_image, const char* of_buffer) const { return is_buffer ? of_buffer : of_image; }

  void need(VkFormatFeatureFlags2 feature, const char* rule, const char* what) const {
    if (!((is_buffer ? texture::texel_buffer_features(format) : texture::image_features(format)) & feature))
      error(rule, join("whose format ", format.name, " has no ", what));
  }

  void shape() const {
    const Dimension dimension =
        is_buffer ? Dimension::buffer : view_dimensions[image.view.view_type % std::size(view_dimensions)];
    if (dimension != use.dimension) {
      error("viewType-07752",
            join("which is ", name_of(dimension), ", but the shader's type is ", name_of(use.dimension)));
    }
    if (use.is_multisampled && descriptor.samples == 1)
      report("RuntimeSpirv-samples-08725", "which has one sample, but the shader's type is multisampled");
    if (!use.is_multisampled && descriptor.samples != 1)
      report("RuntimeSpirv-samples-08726", "which is multisampled, but the shader's type is not");
  }

  void texel_type() const {
    if (numeric_type(format) != use.type) {
      return error("format-07753", join("whose format ", format.name, " holds ", debug::name_of(numeric_type(format)),
                                        ", but the shader takes ", debug::name_of(use.type)));
    }
    if (format.is_64_bit() != use.is_64_bit) {
      return error(
          use.is_64_bit ? pick("SampledType-04471", "SampledType-04473")
                        : pick("SampledType-04470", "SampledType-04472"),
          join("whose format is ", format.name, ", but the shader's texels have ", use.is_64_bit ? 64 : 32, " bits"));
    }
    if (use.format != VK_FORMAT_UNDEFINED && use.format != format.id) {
      report("", join("whose format is ", format.name, ", but the shader names ", format::get_format(use.format).name,
                      use.operation == ImageOperation::atomic || !texture::may_be_guessed(use.format)
                          ? "\n  the texels are taken to have the shader's format"
                          : "\n  the view's format is used"));
    }
  }

  void storage() const {
    const bool is_unnamed = use.format == VK_FORMAT_UNDEFINED && !use.is_input_attachment;
    if (use.operation == ImageOperation::atomic) {
      need(is_buffer ? VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_ATOMIC_BIT
                     : VK_FORMAT_FEATURE_2_STORAGE_IMAGE_ATOMIC_BIT,
           pick("None-02691", "None-07888"), "atomics");
    }
    if (use.operation == ImageOperation::read && is_unnamed) {
      need(VK_FORMAT_FEATURE_2_STORAGE_READ_WITHOUT_FORMAT_BIT, pick("OpTypeImage-07028", "OpTypeImage-07030"),
           "storage reads");
    }
    if (use.operation != ImageOperation::write) return;
    if (is_unnamed) {
      need(VK_FORMAT_FEATURE_2_STORAGE_WRITE_WITHOUT_FORMAT_BIT, pick("OpTypeImage-07027", "OpTypeImage-07029"),
           "storage writes");
    }
    const bool is_alpha = format.id == VK_FORMAT_A8_UNORM && !is_buffer;
    if (const unsigned least = is_alpha ? 4 : format.channel_count(); use.written_components < least) {
      error(is_alpha ? "OpImageWrite-08796" : pick("OpImageWrite-08795", "OpImageWrite-04469"),
            join("whose format ", format.name, " takes ", least, " components, but the shader writes ",
                 use.written_components));
    }
  }

  void filtering(const texture::SamplerState& sampler) const {
    const bool reduces = sampler.reduction != VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE;
    const VkFormatFeatureFlags2 feature = reduces ? VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_MINMAX_BIT
                                                  : VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT;
    if (sampler.mag_filter || sampler.min_filter)
      need(feature, reduces ? "magFilter-09598" : "magFilter-04553", "VK_FILTER_LINEAR, which its sampler has");
    if (sampler.mipmap_mode) {
      need(feature, reduces ? "mipmapMode-09599" : "mipmapMode-04770",
           "VK_SAMPLER_MIPMAP_MODE_LINEAR, which its sampler has");
    }
  }

  void unnormalised() const {
    const auto refuse = [&](const char* rule, const char* what) {
      error(rule, join("whose sampler has unnormalizedCoordinates, but ", what));
    };
    if (image.view.view_type > VK_IMAGE_VIEW_TYPE_2D) {
      refuse("None-08609", "the view is no plain 1D or 2D one");
    } else if (descriptor.levels != 1) {
      refuse("unnormalizedCoordinates-09635", "the view has several levels");
    }
    if (use.needs_normalised) refuse("None-08610", "the shader projects, compares or has no explicit level of detail");
    if (use.has_bias_or_offset) refuse("None-08611", "the shader has a bias or an offset");
  }

  void sampling() const {
    if (use.compares) need(VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_DEPTH_COMPARISON_BIT, "None-06479", "depth comparison");
    if (use.operation != ImageOperation::sample || !image.access.sampler) return;
    if (!use.compares) filtering(image.access.sampler->state);
    if (image.access.sampler->state.unnormalised) unnormalised();
  }

  void input_attachment(const PassRecord& pass) const {
    if (!pass.subpass) {
      if (!slot_at(*pass.target, descriptor.address))
        error("pDepthInputAttachmentIndex-09595", "which is no attachment of this rendering");
      return;
    }
    if (!image.input_index) return;
    const uint32_t index = *image.input_index;
    if (index >= pass.inputs.size() || pass.inputs[index] == InputAddresses{}) {
      error("OpTypeImage-07468", join("but the subpass has no input attachment ", index));
    } else if (std::ranges::count(pass.inputs[index], descriptor.address) == 0) {
      error("None-07469", join("which is not the framebuffer's view for input attachment ", index));
    }
  }

  // A view of more levels or layers than are attached may be used without touching those.
  void feedback(const PassRecord& pass, const DrawFacts& draw) const {
    const std::optional<uint32_t> slot = slot_at(*pass.target, descriptor.address);
    if (!slot || descriptor.levels != 1 || descriptor.slices > pass.target->layer_count) return;
    const auto of_aspect = [&](const char* colour, const char* depth, const char* stencil) {
      return *slot == raster::Clear::depth ? depth : *slot == raster::Clear::stencil ? stencil : colour;
    };
    const std::string which = "which is also " + slot_title(*slot);
    if (use.operation == ImageOperation::write || use.operation == ImageOperation::atomic)
      return error("None-06537", which + ", and the shader stores to it");
    if (pass.feedback_slots >> *slot & 1) return;
    if (writes_slot(*recorded.pipeline, draw, *slot)) {
      error(of_aspect("None-12338", "None-12339", "None-12340"), which + ", and this draw writes it");
    } else if (pass.cleared_slots >> *slot & 1) {
      error(of_aspect("None-10795", "None-10796", "None-10797"), which + ", and its load op clears it");
    }
  }

  const RecordedCommand& recorded;
  const ImageFacts& image;
  ImageReport report;
  const spirv::ImageUse& use = image.access.use;
  const texture::ImageDescriptor& descriptor = *image.access.image;
  const format::Format& format = format::get_format(image.view.format);
  bool is_buffer = image.view.type == VK_OBJECT_TYPE_BUFFER_VIEW;
};

}  // namespace

void check_image_use(const RecordedCommand& recorded, const DrawFacts* draw, const ImageFacts& image,
                     ImageReport report) {
  const UseCheck check{recorded, image, report};
  check.shape();
  if (check.use.operation == ImageOperation::query) return;
  check.texel_type();
  check.storage();
  check.sampling();
  if (!draw || !recorded.pass || check.is_buffer) return;
  check.use.is_input_attachment ? check.input_attachment(*recorded.pass) : check.feedback(*recorded.pass, *draw);
}

}  // namespace retriever::debug
