#include "core/presentation/svg.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <censtau/cpp/layout.hpp>
#include <cmath>
#include <utility>

namespace censtau::core::view {
namespace {

constexpr double kWidth = 680;
constexpr double kTop = 28;
constexpr double kRight = 16;
constexpr double kBottom = 46;
constexpr double kCharacter = 7;
constexpr std::size_t kLongestName = 36;

double share_along(const Axis& axis, double value) {
  const auto scaled = [&](double v) { return axis.logarithmic ? std::log(v) : v; };
  return std::clamp((scaled(value) - scaled(axis.low)) / (scaled(axis.high) - scaled(axis.low)),
                    0.0, 1.0);
}

std::vector<double> ticks(const Axis& axis) {
  std::vector<double> found;
  if (axis.logarithmic && axis.high > 5 * axis.low) {
    const bool wide = axis.high > 300 * axis.low;
    const double decades = std::ceil(std::log10(axis.high / axis.low) / 8);
    for (double power = std::floor(std::log10(axis.low)); power <= std::log10(axis.high);
         power += decades) {
      for (const double digit : {1, 2, 5}) {
        if (digit == 1 || !wide) found.push_back(digit * std::pow(10.0, power));
      }
    }
  } else {
    const double rough = (axis.high - axis.low) / 6;
    const double unit = std::pow(10.0, std::floor(std::log10(rough)));
    const double step = unit * (rough < 1.5 * unit   ? 1
                                : rough < 3.5 * unit ? 2
                                : rough < 7.5 * unit ? 5
                                                     : 10);
    for (int k = 0; k < 12; ++k) found.push_back((std::ceil(axis.low / step) + k) * step + 0.0);
  }
  std::erase_if(found, [&](double tick) { return !(tick >= axis.low && tick <= axis.high); });
  return found;
}

/// One figure's place on the page.
class Canvas {
 public:
  explicit Canvas(const Figure& figure) : x_(figure.x), y_(figure.y), height_(figure.height) {
    for (std::string& name : y_.names) {
      if (name.size() > kLongestName) {
        std::size_t cut = kLongestName - 3;
        while ((name[cut] & 0xC0) == 0x80 && cut > 0) --cut;
        name = name.substr(0, cut) + "...";
      }
      left_ = std::max(left_, 16 + kCharacter * static_cast<double>(name.size()));
    }
  }

  [[nodiscard]] std::string draw(const Mark& mark) const {
    const std::string stroke =
        fmt::format(R"(stroke="{}" stroke-opacity="{}")", mark.colour, mark.opacity);
    std::string svg;
    if (mark.shape == Mark::kArea)
      return fmt::format(R"(<path fill="{}" fill-opacity="{}" d="{}z"/>)", mark.colour,
                         mark.opacity, path(mark.points));
    if (mark.shape <= Mark::kCurve)
      svg = fmt::format(R"(<path class="{}" {} d="{}"/>)",
                        mark.shape == Mark::kDashes ? "line dashes" : "line", stroke,
                        path(mark.points));
    for (std::size_t p = 0; p + 1 < mark.points.size() && mark.shape == Mark::kBoxes; p += 2) {
      const Point a = place(mark.points[p]);
      const Point b = place(mark.points[p + 1]);
      // An exact time has no width, and is given a little.
      const double width = std::max(2.0, std::abs(a.x - b.x));
      const double height = std::max(2.0, std::abs(a.y - b.y));
      svg += fmt::format(
          R"(<rect class="box" fill="{0}" stroke="{0}" fill-opacity="{1}" x="{2:.1f}" y="{3:.1f}" width="{4:.1f}" height="{5:.1f}"/>)",
          mark.colour, mark.opacity, (a.x + b.x - width) / 2, (a.y + b.y - height) / 2, width,
          height);
    }
    for (const Point point : mark.points) {
      if (mark.shape >= Mark::kCurve && mark.shape != Mark::kBoxes &&
          !std::isnan(point.x + point.y))
        svg += symbol(place(point), mark);
    }
    return svg;
  }

  [[nodiscard]] std::string legend(std::span<const Mark> marks) const {
    std::string svg;
    double x = left_ + 6;
    for (const Mark& mark : marks) {
      if (mark.label.empty()) continue;
      svg += symbol({x, 12}, mark) +
             fmt::format(R"(<text x="{:.0f}" y="16">{}</text>)", x + 10, escape(mark.label));
      x += 34 + kCharacter * static_cast<double>(mark.label.size());
    }
    return svg;
  }

  [[nodiscard]] std::string axes() const {
    const double bottom = kTop + height_;
    std::string svg;
    for (const double tick : ticks(x_)) {
      svg += fmt::format(
          R"(<path class="rule" d="M{0:.1f},{1}V{2}"/><text x="{0:.1f}" y="{3}" text-anchor="middle">{4:.6g}</text>)",
          place({tick, y_.low}).x, kTop, bottom, bottom + 16, tick);
    }
    const auto side_label = [&](double value, const std::string& text) {
      svg += fmt::format(
          R"(<path class="rule" d="M{0},{1:.1f}H{2}"/><text x="{3}" y="{1:.1f}" dy="4" text-anchor="end">{4}</text>)",
          left_, place({x_.low, value}).y, kWidth - kRight, left_ - 6, text);
    };
    for (std::size_t row = 0; row < y_.names.size(); ++row)
      side_label(static_cast<double>(row), escape(y_.names[row]));
    for (const double tick : y_.names.empty() ? ticks(y_) : std::vector<double>())
      side_label(tick, fmt::format("{:.6g}", tick));
    return svg +
           fmt::format(
               R"svg(<rect class="frame" x="{}" y="{}" width="{}" height="{}"/>)svg"
               R"svg(<text x="{}" y="{}" text-anchor="middle">{}</text>)svg"
               R"svg(<text transform="translate(14,{}) rotate(-90)" text-anchor="middle">{}</text>)svg",
               left_, kTop, kWidth - left_ - kRight, height_, (left_ + kWidth - kRight) / 2,
               bottom + 38, escape(x_.label), kTop + height_ / 2, escape(y_.label));
  }

 private:
  static std::string symbol(Point at, const Mark& mark) {
    constexpr std::array kShapes{"m-4,0a4,4 0 1,0 8,0a4,4 0 1,0 -8,0", "m-3.5,-3.5h7v7h-7z",
                                 "m0,-5l5,5l-5,5l-5,-5z", "m0,-5l4.5,8.5h-9z"};
    return fmt::format(R"(<path fill="{}" stroke="{}" d="M{:.1f},{:.1f}{}"/>)",
                       mark.shape == Mark::kRings ? "#fff" : mark.colour, mark.colour, at.x, at.y,
                       kShapes[mark.series % kShapes.size()]);
  }

  [[nodiscard]] Point place(Point at) const {
    const double up = share_along(y_, at.y);
    return {left_ + (kWidth - left_ - kRight) * share_along(x_, at.x),
            kTop + height_ * (y_.names.empty() ? 1 - up : up)};
  }

  [[nodiscard]] std::string path(std::span<const Point> points) const {
    std::string data;
    bool drawing = false;
    for (const Point point : points) {
      const bool was_drawing = std::exchange(drawing, !std::isnan(point.x + point.y));
      if (drawing)
        data +=
            fmt::format("{}{:.1f},{:.1f}", was_drawing ? 'L' : 'M', place(point).x, place(point).y);
    }
    return data;
  }

  Axis x_;
  Axis y_;
  double height_;
  double left_ = 64;
};

}  // namespace

std::string escape(std::string_view text) {
  std::string escaped;
  for (const char c : words::printable(text, true)) {
    escaped += std::string_view("&<>\"'").find(c) == std::string_view::npos
                   ? std::string(1, c)
                   : fmt::format("&#{};", static_cast<int>(c));
  }
  return escaped;
}

std::string html(const Figure& figure) {
  if (figure.marks.empty()) return {};
  const Canvas canvas(figure);
  std::string svg = canvas.axes();
  for (const Mark& mark : figure.marks) svg += canvas.draw(mark);
  return html(svg + canvas.legend(figure.marks), kWidth, kTop + figure.height + kBottom,
              figure.caption);
}

std::string html(std::string_view svg_body, double width, double height, std::string_view caption) {
  return fmt::format(
      R"(<figure><svg viewBox="0 0 {0} {1}" width="{0}" role="img" aria-label="{3}">{2}</svg><figcaption>{3}</figcaption></figure>)"
      "\n",
      width, height, svg_body, escape(caption));
}

}  // namespace censtau::core::view
