#include "client/picture.hpp"

#include <png.h>

#include <algorithm>
#include <cstdlib>
#include <stdexcept>

namespace client {

void write_png(const Picture& picture, const std::string& path) {
  png_image png{
      .version = PNG_IMAGE_VERSION, .width = picture.width, .height = picture.height, .format = PNG_FORMAT_RGBA};
  if (!png_image_write_to_file(&png, path.c_str(), 0, picture.pixels.data(), 0, nullptr)) {
    throw std::runtime_error("cannot write " + path + ": " + png.message);
  }
}

Picture read_png(const std::string& path) {
  png_image png{.version = PNG_IMAGE_VERSION};
  if (png_image_begin_read_from_file(&png, path.c_str())) {
    png.format = PNG_FORMAT_RGBA;
    Picture picture{png.width, png.height, std::vector<Rgba>(size_t(png.width) * png.height)};
    if (png_image_finish_read(&png, nullptr, picture.pixels.data(), 0, nullptr)) return picture;
  }
  throw std::runtime_error("cannot read " + path + ": " + png.message);
}

Difference compare(const Picture& first, const Picture& second) {
  if (first.width != second.width || first.height != second.height) {
    throw std::runtime_error("the pictures differ in size");
  }
  Difference difference;
  for (size_t pixel = 0; pixel < first.pixels.size(); ++pixel) {
    int steps = 0;
    for (size_t channel = 0; channel < 4; ++channel) {
      steps = std::max(steps, std::abs(first.pixels[pixel][channel] - second.pixels[pixel][channel]));
    }
    difference.largest = std::max(difference.largest, steps);
    difference.mean += steps;
    difference.outlier_share += steps > Difference::rounding_steps;
  }
  const double count = std::max<size_t>(first.pixels.size(), 1);
  difference.mean /= count;
  difference.outlier_share /= count;
  return difference;
}

}  // namespace client
