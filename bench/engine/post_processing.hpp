// The end of a whole frame: bloom through a chain of ever smaller images, and tone mapping into sRGB.
#pragma once

#include "bench/engine/passes.hpp"

namespace bench {

class PostProcessing {
 public:
  explicit PostProcessing(const client::Device& device);

  // The lit scene is drawn or resolved into this.
  const client::Image& radiance() const { return chain_[0].image; }
  void record(client::Commands& commands);
  client::Picture picture() const { return display_.picture(); }

 private:
  struct Level {
    client::Image image;
    client::Descriptors descriptors;
  };

  client::Owned<VkSampler> sampler_;
  // The radiance, and then the bloom at a half of its size, a quarter and so on.
  std::vector<Level> chain_;
  client::Image display_;
  ScreenPass downsample_, upsample_, tone_map_;
};

}  // namespace bench
