// Bins the coverage of points and lines, whose shape is not the triangle that spans their attributes.
#pragma once

#include "raster/kernels.hpp"

namespace retriever::raster {

class ShapeBinner {
 public:
  // `model` gives the entries' records, draw and flags.
  ShapeBinner(const Kernels& kernels, const SamplePattern& samples, Bins& bins, const Rectangle& scissor,
              const Entry& model)
      : kernels_(kernels), samples_(samples), bins_(bins), scissor_(scissor), entry_(model) {
    entry_.samples = samples.count;
  }

  // Reads its size from its record, and writes there what PointCoord needs.
  void add_point(const Linkage& linkage, Point centre);
  // `stipple_position` is how far along its strip the line begins, and is moved on to its end.
  void add_line(const PrimitiveState& state, Point from, Point to, double& stipple_position);

 private:
  void add_polygon(const std::array<Point, 4>& clockwise);
  void add_rectangle(Point from, Point to, double begin, double end, double width);
  void add_bresenham(const PrimitiveState& state, Point from, Point to, double& stipple_position);
  void add_pixels(const Rectangle& pixels);
  void add_pixel(int32_t x, int32_t y);

  const Kernels& kernels_;
  const SamplePattern& samples_;
  Bins& bins_;
  const Rectangle scissor_;
  Entry entry_;
};

float clamped_line_width(const PrimitiveState& state);

}  // namespace retriever::raster
