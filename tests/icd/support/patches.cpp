#include "icd/support/patches.hpp"

#include "grid.tesc.h"
#include "grid.tese.h"
#include "icd/support/random.hpp"

namespace support {

Pass patch_grid(uint32_t seed, int across, float most_level) {
  Random random(seed);
  std::vector<float> levels(size_t(across + 1) * (across + 1));
  for (float& level : levels) level = random.real(0.1F, most_level / 2);
  Pass pass{.pipeline = {.tessellation_control = shaders::grid_tesc,
                         .tessellation_evaluation = shaders::grid_tese,
                         .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST,
                         .patch_control_points = 4}};
  for (int patch = 0; patch < across * across; ++patch) {
    for (const auto& [right, down] : {std::pair{0, 0}, {1, 0}, {1, 1}, {0, 1}}) {
      const int x = patch % across + right;
      const int y = patch / across + down;
      const auto column = x * canvas_width / across, row = y * canvas_height / across;
      pass.vertices.push_back({window(float(column), float(row)), {1, float(patch), 0, levels[y * (across + 1) + x]}});
    }
  }
  return pass;
}

}  // namespace support
