#include "core/abi/guard.hpp"
#include "core/abi/handed_back.hpp"

using namespace censtau::core;

censtau_frame::censtau_frame(Frame source, const censtau_data* data)
    : frame(std::move(source)), messages(messages_of(frame, data)) {
  for (const Frame::Column& column : frame.columns) {
    std::vector<const char*>& pointers = texts.emplace_back();
    for (const std::string& text : column.texts) pointers.push_back(text.c_str());
  }
}

censtau_status censtau_frame_shape(const censtau_frame* frame, size_t* rows, size_t* columns,
                                   size_t* warnings, size_t* details) {
  return guarded([&] {
    const Frame& held = required(frame, "frame").frame;
    required(rows, "rows") = held.rows();
    required(columns, "columns") = held.columns.size();
    required(warnings, "warnings") = held.warnings.size();
    required(details, "details") = held.details.size();
  });
}

censtau_status censtau_frame_column(const censtau_frame* frame, size_t column, const char** name,
                                    const double** numbers, const char* const** texts) {
  return guarded([&] {
    const Frame::Column& selected =
        element(required(frame, "frame").frame.columns, column, "column");
    required(name, "name") = selected.name.c_str();
    required(numbers, "numbers") = selected.texts.empty() ? selected.numbers.data() : nullptr;
    required(texts, "texts") = selected.texts.empty() ? nullptr : frame->texts[column].data();
  });
}

censtau_status censtau_frame_warning(const censtau_frame* frame, size_t warning, const char** code,
                                     const char** message) {
  return guarded([&] {
    const censtau_frame& held = required(frame, "frame");
    hand_out_warning(held.frame, held.messages, warning, code, message);
  });
}

censtau_status censtau_frame_warning_part(const censtau_frame* frame, size_t warning, size_t part,
                                          const char** name, double* number, const char** text) {
  return guarded([&] {
    hand_out_part(element(required(frame, "frame").frame.warnings, warning, "warning"), part, name,
                  number, text);
  });
}

censtau_status censtau_frame_detail(const censtau_frame* frame, size_t detail, const char** name,
                                    double* number, const char** text) {
  return guarded(
      [&] { hand_out_detail(required(frame, "frame").frame, detail, name, number, text); });
}

void censtau_frame_free(censtau_frame* frame) { delete frame; }
