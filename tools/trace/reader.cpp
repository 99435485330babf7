#include "trace/reader.hpp"

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>
#include <stdexcept>

#include "trace/encoding.hpp"

namespace retriever::trace {
namespace {

using Json = nlohmann::json;
using Names = std::initializer_list<const char*>;

constexpr uint64_t version = 1;
constexpr size_t max_attributes = 256;
constexpr const char* header_type = "retriever-trace";

struct Damage : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Only members of the right type are passed on, so the page can rely on them, and nothing nested is ever copied.
using Test = bool (*)(const Json&);

bool is_count(const Json& value) { return value.is_number_unsigned(); }
bool is_integer(const Json& value) { return value.is_number_integer(); }
bool is_text(const Json& value) { return value.is_string(); }
bool is_name(const Json& value) { return value.is_string() || value.is_null(); }
bool is_index(const Json& value) { return is_count(value) || value.is_null(); }
bool is_component(const Json& value) { return value.is_number() || value.is_string(); }
bool is_object(const Json& value) { return value.is_object(); }

template <Test is_item>
bool is_list_of(const Json& value) {
  return value.is_array() && std::all_of(value.begin(), value.end(), is_item);
}

const Json& member(const Json& record, const char* name, Test is_right) {
  const auto found = record.find(name);
  if (found == record.end()) throw Damage(std::string("\"") + name + "\" is missing");
  if (!is_right(*found)) throw Damage(std::string("\"") + name + "\" has the wrong type");
  return *found;
}

Json pick(const Json& record, Names counts, Names texts, Names names = {}) {
  Json picked = Json::object();
  for (const char* name : counts) picked[name] = member(record, name, is_count);
  for (const char* name : texts) picked[name] = member(record, name, is_text);
  for (const char* name : names) picked[name] = member(record, name, is_name);
  return picked;
}

std::string text_of(const Json& value) { return value.dump(-1, ' ', false, Json::error_handler_t::replace); }

void append_item(std::string& list, const Json& item) { list.append(list.empty() ? "" : ",").append(text_of(item)); }

Json read_state(const Json& record) {
  Json state = pick(record, {"draw", "count", "first", "instance_count", "first_instance"}, {"command", "topology"},
                    {"pipeline"});
  state["labels"] = member(record, "labels", is_list_of<is_text>);
  if (record.contains("last_stage")) state["last_stage"] = member(record, "last_stage", is_text);
  if (record.contains("indices")) {
    const Json& indices = member(record, "indices", is_object);
    state["indices"] = pick(indices, {"offset", "size", "stride"}, {}, {"buffer"});
    state["indices"]["vertex_offset"] = member(indices, "vertex_offset", is_integer);
  }
  if (record.contains("state")) {
    for (const auto& [name, value] : member(record, "state", is_object).items()) {
      if (value.is_primitive() || is_list_of<is_component>(value)) state["state"][name] = value;
    }
  }
  state["bindings"] = state["attributes"] = Json::array();
  for (const Json& given : member(record, "bindings", is_list_of<is_object>)) {
    Json binding = pick(given, {"binding", "offset", "size", "stride"}, {"rate"}, {"buffer"});
    if (binding["rate"] == "instance") binding["divisor"] = member(given, "divisor", is_count);
    state["bindings"].push_back(std::move(binding));
  }
  for (const Json& given : member(record, "attributes", is_list_of<is_object>)) {
    state["attributes"].push_back(pick(given, {"location", "binding", "offset", "size"}, {"name", "format"}));
  }
  if (std::max(state["bindings"].size(), state["attributes"].size()) > max_attributes)
    throw Damage("the draw has too many bindings or attributes");
  return state;
}

// The long lists are kept as the text of their items, which takes a fraction of the memory.
struct Draw {
  // tools/page/elements.js names the members of a row.
  void add_vertex(const Json& record) {
    const Json& position = member(record, "position", is_list_of<is_component>);
    const Json& given = member(record, "attributes", is_list_of<is_object>);
    const Json& attributes = state["attributes"];
    if (position.size() != 4) throw Damage("the position does not have four components");
    if (given.size() != attributes.size()) throw Damage("the vertex does not have its draw's attributes");
    Json fetches = Json::array();
    for (const Json& fetch : given) {
      if (member(fetch, "location", is_count) != attributes[fetches.size()]["location"])
        throw Damage("the vertex does not have its draw's attributes");
      fetches.push_back(
          Json::array({member(fetch, "element", is_count), member(fetch, "offset", is_count),
                       member(fetch, "bytes", is_text), member(fetch, "value", is_list_of<is_component>)}));
      if (fetch.contains("fault")) fetches.back().push_back(member(fetch, "fault", is_text));
    }
    append_item(rows, Json::array({member(record, "instance", is_count), member(record, "vertex", is_count),
                                   member(record, "view", is_count), position, std::move(fetches)}));
  }

  void add_indices(const Json& record) {
    for (const Json& index : member(record, "vertices", is_list_of<is_index>)) append_item(order, index);
  }

  void add_primitive(const Json& record) {
    const Json& positions = member(record, "positions", is_list_of<is_list_of<is_component>>);
    if (positions.empty() || positions.size() > 3) throw Damage("the primitive does not have one to three positions");
    for (const Json& position : positions) {
      if (position.size() != 4) throw Damage("the position does not have four components");
    }
    append_item(primitives, positions);
  }

  Json state;
  std::string rows;
  std::string primitives;
  std::string order;
  std::string messages;
};

class Reader {
 public:
  void add_line(std::string_view line, bool is_whole) {
    // The parser takes a zero byte for the end of its input.
    const Json record = line.find('\0') == std::string_view::npos ? Json::parse(line, nullptr, false) : Json();
    if (!has_header_) return read_header(record);
    if (record.is_object()) return add_record(record);
    if (is_whole) throw Damage("the line is not one JSON object in UTF-8");
    warnings_.emplace_back("The trace ends inside a record: the program was stopped while it was written.");
  }

  bool has_header() const { return has_header_; }

  Reading finish(std::string_view name) {
    Reading reading{.warnings = warnings_};
    const auto append = [&](std::string_view text) {
      for (const char next : text) next == '<' ? reading.json += "\\u003c" : reading.json += next;
    };
    append(R"({"name":)" + text_of(name) + R"(,"warnings":)" + text_of(warnings_) + R"(,"draws":[)");
    for (const auto& [number, draw] : draws_) {
      const std::string state = text_of(draw.state);
      append(number == draws_.begin()->first ? R"({"rows":[)" : R"(,{"rows":[)");
      append(draw.rows);
      append(R"(],"primitives":[)");
      append(draw.primitives);
      append(R"(],"order":[)" + draw.order + R"(],"messages":[)" + draw.messages + "]," + state.substr(1));
    }
    append("]}");
    return reading;
  }

 private:
  void read_header(const Json& record) {
    const auto type = record.find("type");
    if (type == record.end() || *type != header_type)
      throw Damage(R"(this is not a trace, whose first line is {"type":"retriever-trace","version":1})");
    if (const auto given = member(record, "version", is_count).get<uint64_t>(); given != version) {
      throw Damage("the trace has version " + std::to_string(given) +
                   " of the format, but this command reads version " + std::to_string(version));
    }
    has_header_ = true;
  }

  // Records and members of kinds that it does not know are ignored: a version may gain them.
  void add_record(const Json& record) {
    const auto& type = member(record, "type", is_text).get_ref<const std::string&>();
    if (type == "vertex") {
      draw_of(record).add_vertex(record);
    } else if (type == "primitive") {
      draw_of(record).add_primitive(record);
    } else if (type == "indices") {
      draw_of(record).add_indices(record);
    } else if (type == "message") {
      append_item(draw_of(record).messages, pick(record, {}, {"severity", "rule", "text"}));
    } else if (type == "draw") {
      const auto number = member(record, "draw", is_count).get<uint64_t>();
      if (!draws_.emplace(number, Draw{read_state(record)}).second)
        throw Damage("draw " + std::to_string(number) + " is described twice");
    } else if (type == "faults-only") {
      keeps_faults_ = true;
    } else if (type == "cut") {
      const auto limit_bytes = member(record, "limit_bytes", is_count).get<uint64_t>();
      const bool is_round = limit_bytes % (1 << 20) == 0;
      warnings_.push_back(
          "The trace was cut at " + std::to_string(is_round ? limit_bytes >> 20 : limit_bytes) +
          (is_round ? " MiB: " : " bytes: ") +
          (keeps_faults_ ? "from there on it has only messages and the first faulty vertices, as far as they fitted."
                         : "its last draw may be incomplete, and later ones are missing."));
    } else if (type == header_type) {
      throw Damage("a second trace begins here: give each a file of its own");
    }
  }

  Draw& draw_of(const Json& record) {
    const auto number = member(record, "draw", is_count).get<uint64_t>();
    const auto found = draws_.find(number);
    if (found == draws_.end()) throw Damage("no earlier line describes draw " + std::to_string(number));
    return found->second;
  }

  bool has_header_ = false;
  bool keeps_faults_ = false;
  std::map<uint64_t, Draw> draws_;
  std::vector<std::string> warnings_;
};

}  // namespace

Reading read_trace(std::string_view bytes, std::string_view name) {
  if (bytes.starts_with("\x1F\x8B")) return {.error = "it is compressed: unpack it with gunzip"};
  std::string storage;
  std::string_view rest = as_utf8(bytes, storage);
  // JSON has no bare carriage return inside a record, so it ends lines where there is no newline.
  const char line_end = rest.find('\n') == std::string_view::npos ? '\r' : '\n';
  Reader reader;
  for (size_t number = 1; !rest.empty(); ++number) {
    const std::string_view line = rest.substr(0, rest.find(line_end));
    const bool is_whole = line.size() < rest.size();
    rest.remove_prefix(line.size() + (is_whole ? 1 : 0));
    if (line.find_first_not_of(" \t\r") == std::string_view::npos) continue;
    try {
      reader.add_line(line, is_whole);
    } catch (const Damage& damage) {
      return {.error = "line " + std::to_string(number) + ": " + damage.what()};
    }
  }
  if (!reader.has_header()) return {.error = "it is empty: did the program create a device on this driver?"};
  return reader.finish(name);
}

}  // namespace retriever::trace
