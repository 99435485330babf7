#include "bench/scenes/matrix_product.hpp"

#include <algorithm>

#include "client/descriptors.hpp"
#include "client/geometry.hpp"
#include "product.comp.h"

namespace bench {
namespace {

using namespace client;

constexpr uint32_t tile_size = 16;

Buffer random_matrix(const Device& device, uint32_t size, uint64_t seed) {
  Buffer matrix(device, sizeof(float) * size * size);
  Random random(seed);
  for (float& element : matrix.as<float>()) element = random.between(-1, 1);
  return matrix;
}

class MatrixProduct : public Scene {
 public:
  MatrixProduct(const Device& device, uint32_t size)
      : size_(size),
        left_(random_matrix(device, size, 6)),
        right_(random_matrix(device, size, 7)),
        product_(device, left_.size_bytes()),
        descriptors_(device, {storage_buffer(left_), storage_buffer(right_), storage_buffer(product_)}),
        pipeline_(
            Pipeline::compute(device, {.compute = shaders::product_comp, .set_layouts = {descriptors_.layout()}})) {}

  void frame(Commands& commands) override {
    commands.begin(VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT);
    commands.bind(pipeline_, {descriptors_});
    commands.push(size_);
    commands.dispatch(size_ / tile_size, size_ / tile_size);
    commands.submit();
  }

  Picture picture() const override {
    Picture picture{size_, size_};
    for (const float element : product_.as<float>()) {
      // In this order a NaN becomes black.
      const auto grey = uint8_t(std::min(255.f, std::max(0.f, 128 + 6 * element)));
      picture.pixels.push_back({grey, grey, grey, 255});
    }
    return picture;
  }

 private:
  uint32_t size_;
  Buffer left_, right_, product_;
  Descriptors descriptors_;
  Pipeline pipeline_;
};

}  // namespace

SceneRecipe matrix_product(uint32_t size) { return recipe<MatrixProduct>({}, size); }

}  // namespace bench
