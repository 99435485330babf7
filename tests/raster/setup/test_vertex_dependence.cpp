// Which outputs of a vertex shader are known to be the same at all vertices of an instance.
#include <catch2/catch_test_macros.hpp>

#include "ir/builder.hpp"
#include "ir/control.hpp"
#include "ir/memory.hpp"
#include "ir/passes/passes.hpp"
#include "raster/setup/vertex_dependence.hpp"

using namespace retriever;
using namespace retriever::ir;
using raster::depends_on_vertex;

namespace {

U32 attribute(uint32_t location) { return U32(input({PortKind::location, location * 4 + 1}, Type::i32)); }
U32 built_in(PortKind kind) { return U32(input({kind}, Type::i32)); }
Address resources() { return Address(input({PortKind::resources}, Type::i64)); }

raster::VertexDependence dependence_of(FunctionRef<U32()> value, bool has_side_effects = false) {
  Builder builder("test");
  output({PortKind::location, 6}, value());
  return raster::find_output_dependence({.body = simplify(builder.finish()), .has_side_effects = has_side_effects})[6];
}

}  // namespace

TEST_CASE("an output depends on the attributes that it is computed from") {
  CHECK(dependence_of([] { return attribute(0) * attribute(31) + built_in(PortKind::instance_index); }) == 0x80000001);
  CHECK(dependence_of([] { return load<U32>({.base = resources(), .offset = attribute(2)}); }) == 4);
  CHECK(dependence_of([] { return load<U32>({.base = resources()}); }) == 0);
}

TEST_CASE("the vertex index, other lanes and stored memory make an output differ between vertices") {
  CHECK(dependence_of([] { return built_in(PortKind::vertex_index); }) == depends_on_vertex);
  CHECK(dependence_of([] { return lane_index(); }) == depends_on_vertex);
  CHECK(dependence_of([] { return shuffle(attribute(1), attribute(1)); }) == (depends_on_vertex | 2));
  CHECK(dependence_of([] { return load<U32>({.base = resources()}); }, true) == depends_on_vertex);
}

TEST_CASE("an output depends on the branches and loops that choose its value") {
  CHECK(dependence_of([] {
          const Variable<U32> value(attribute(0));
          when(attribute(3) != 0U, [&] { value.set(load<U32>({.base = resources()})); });
          return value.get();
        }) == 9);
  CHECK(dependence_of([] {
          const Variable<U32> count;
          loop([&](Label exit) {
            count.set(count.get() + 1U);
            jump_if(count.get() > attribute(2), exit);
          });
          return count.get();
        }) == 4);
}

TEST_CASE("a dependence passes backwards through a loop's variables") {
  CHECK(dependence_of([] {
          const Variable<U32> older;
          const Variable<U32> newer;
          for_range(0U, built_in(PortKind::instance_index), 1U, [&](U32) {
            older.set(newer.get());
            newer.set(attribute(5));
          });
          return older.get();
        }) == 32);
}
