// A shader: a function in source form with named inputs and outputs, which a stage's routine inlines.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "base/function_ref.hpp"
#include "ir/function.hpp"
#include "ir/stage.hpp"
#include "ir/value.hpp"

namespace retriever::ir {

constexpr unsigned max_locations = 32;
constexpr unsigned max_location_words = max_locations * 4;
// A fragment shader's barycentric weights are two more locations: with perspective, and without.
constexpr unsigned max_fragment_words = max_location_words + 2 * 4;
constexpr unsigned max_distances = 8;  // Clip and cull distances, each.

// The type is i32 unless it is named. For vectors and arrays the port's index is the element.
enum class PortKind : uint8_t {
  // i32 or f32; the index is Location * 4 + Component. A 16-bit value is widened to one word, and a 64-bit value is
  // two i32 words, the low one first, but a vertex input is read whole. Index 1 makes a fragment output second_colour.
  location,
  resources,  // Uniform i64: the address of what is bound (descriptor sets and push constants).
  view_index,
  // Vertex inputs.
  vertex_index,
  instance_index,
  base_vertex,
  base_instance,
  draw_index,
  // Vertex outputs; those from clip_distance on are fragment inputs too.
  position,       // f32
  point_size,     // f32
  clip_distance,  // f32
  cull_distance,  // f32
  layer,
  viewport_index,
  // Tessellation and geometry inputs. What the stage before gives for each vertex has the vertex as its operand a.
  invocation_id,
  patch_vertices,
  tess_coord,        // f32
  tess_level_outer,  // f32
  tess_level_inner,  // f32
  patch_location,    // Like `location`, once for a patch.
  // A control shader keeps its outputs in shared_memory, from this byte on: see Shader::patch_words.
  patch_offset,
  // Geometry outputs, whose index is the stream and whose value means nothing. The outputs that come just before
  // emit_vertex are that vertex's.
  emit_vertex,
  end_primitive,
  // Fragment inputs.
  frag_coord,    // f32
  point_coord,   // f32
  front_facing,  // boolean
  helper,        // boolean: the lane only feeds derivatives. The shader itself keeps such lanes from storing.
  primitive_id,  // Also an input of the three stages before, and a geometry output.
  sample_id,
  sample_position,       // f32
  sample_mask,           // Also an output.
  location_at_centroid,  // f32: interpolateAtCentroid of that location word.
  location_at_sample,    // f32: the input's operand a is the i32 sample.
  location_at_offset,    // f32: the input's operands a and b are the f32 offset from the pixel's centre.
  location_at_corner,    // Not interpolated. The index is 3 * the location word + the corner.
  // Fragment outputs.
  second_colour,  // f32
  frag_depth,     // f32
  stencil_reference,
  discarded,  // boolean: killed, terminated or demoted.
  // Compute inputs. Lane n of subgroup s has the local invocation index 16 s + n.
  workgroup_id,
  workgroup_count,
  local_invocation_id,
  subgroup_id,
  shared_memory,  // Uniform i64: the workgroup's memory, zeroed, with flag::nearby_bytes to spare on either side.
};

struct Port {
  PortKind kind;
  uint32_t index = 0;

  bool operator==(const Port&) const = default;
  uint64_t immediate() const { return uint64_t{index} << 8 | static_cast<uint8_t>(kind); }
  static Port of(const Instruction& instruction) {
    return {static_cast<PortKind>(instruction.immediate & 0xFF), static_cast<uint32_t>(instruction.immediate >> 8)};
  }
};

// An input may be read anywhere, any number of times.
inline Value input(Port port, Type type, Value a = {}, Value b = {}) {
  return emit(Op::input, type, {a, b}, port.immediate());
}
// An output is given once, outside every region, after the shader's code. Only a geometry shader's stand in its code.
inline void output(Port port, Value value) { emit(Op::output, Type::none, {value}, port.immediate()); }

// How a fragment shader's location word is interpolated.
struct Interpolation {
  bool flat = false;
  bool no_perspective = false;
  bool centroid = false;
  bool sample = false;
};

// Where a control shader keeps one output word, in the memory of a patch.
struct PatchWord {
  Port port;
  uint32_t offset_bytes = 0;
  uint32_t vertex_count = 1;  // That many, `stride_bytes` apart.
  uint32_t stride_bytes = 0;
  enum class Form : uint8_t { word, half, signed_short, unsigned_short } form = Form::word;
};

// An output word that transform feedback writes.
struct CapturedWord {
  Port port;
  uint32_t buffer = 0;
  uint32_t offset_bytes = 0;
};

struct CapturedBuffer {
  uint32_t stride_bytes = 0;  // 0 for a buffer that the shader does not write.
  uint32_t stream = 0;
};

struct Shader {
  Function body;  // Simplified, so an input that it does not need is not in it.
  // The same before its opaque ops were replaced. Null unless other code could replace them: see texture/.
  std::shared_ptr<const Function> opaque_body;
  Stage stage = Stage::vertex;

  TessellationModes tessellation;
  std::vector<PatchWord> patch_words;
  GeometryModes geometry;
  std::vector<CapturedWord> captured_words;
  std::array<CapturedBuffer, max_feedback_buffers> captured_buffers{};

  std::array<Interpolation, max_fragment_words> interpolation{};
  bool early_fragment_tests = false;
  bool post_depth_coverage = false;  // The depth test comes before the sample mask.
  bool has_interlock = false;
  bool sample_shading = false;  // It declares SampleId, SamplePosition or a Sample input.
  bool has_input_attachments = false;

  std::array<uint32_t, 3> local_size{1, 1, 1};
  uint32_t shared_bytes = 0;  // Of a workgroup, or of a patch.

  bool has_side_effects = false;  // It stores to buffers or images.
  bool sees_subgroup = false;     // Its results may depend on which invocations share a vector.
};

bool has_barriers(const Shader& shader);
bool has_loops(const Shader& shader);
bool reads(const Shader& shader, Port port);
bool reads_any(const Shader& shader, PortKind kind);
// The type of that output, if the shader has it.
std::optional<Type> writes(const Shader& shader, Port port);

class Outputs {
 public:
  // Absent when the shader does not write it.
  Value operator[](Port port) const;
  void set(Port port, Value value) { values_.push_back({port, value}); }

 private:
  std::vector<std::pair<Port, Value>> values_;
};

struct InputRequest {
  Port port;
  Type type;
  Value a;
  Value b;
};

// Emits the shader's body into the current Builder. Inputs without operands are asked for before any of its code.
using ProvideInput = FunctionRef<Value(const InputRequest&)>;
Outputs inline_shader(const Shader& shader, ProvideInput provide_input);
// The same for a geometry shader. `emit` is called in the place of each emit_vertex and end_primitive.
void inline_shader(const Shader& shader, ProvideInput provide_input, FunctionRef<void(Port, const Outputs&)> emit);

}  // namespace retriever::ir
