#include "cli/report/plot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "cli/output/streams.hpp"

namespace censtau::cli {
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

std::string symbol(Point at, std::size_t series) {
  constexpr std::array kShapes{"m-4,0a4,4 0 1,0 8,0a4,4 0 1,0 -8,0", "m-3.5,-3.5h7v7h-7z",
                               "m0,-5l5,5l-5,5l-5,-5z", "m0,-5l4.5,8.5h-9z"};
  return fmt::format(R"(<path class="mark s{}" d="M{:.1f},{:.1f}{}"/>)", series % 6, at.x, at.y,
                     kShapes[series % kShapes.size()]);
}

}  // namespace

std::string escape(std::string_view text) {
  std::string escaped;
  for (const char c : printable(text, true)) {
    escaped += std::string_view("&<>\"'").find(c) == std::string_view::npos
                   ? std::string(1, c)
                   : fmt::format("&#{};", static_cast<int>(c));
  }
  return escaped;
}

double Axis::at(double share) const {
  return logarithmic ? low * std::pow(high / low, share) : std::lerp(low, high, share);
}

Axis Axis::around(std::span<const double> values, std::string label, bool logarithmic) {
  double low = INFINITY;
  double high = -INFINITY;
  for (double value : values) {
    if (logarithmic) value = std::log(value);
    if (!std::isfinite(value)) continue;
    low = std::min(low, value);
    high = std::max(high, value);
  }
  if (low > high) low = high = 0;
  const double room = high > low ? (high - low) / 20 : std::max(0.5, std::abs(low) / 10);
  if (logarithmic) return {std::exp(low - room), std::exp(high + room), std::move(label), true};
  return {low - room, high + room, std::move(label)};
}

Plot::Plot(Axis x, Axis y, double height)
    : x_(std::move(x)), y_(std::move(y)), left_(64), height_(height) {
  for (std::string& name : y_.names) {
    if (name.size() > kLongestName) {
      std::size_t cut = kLongestName - 3;
      while ((name[cut] & 0xC0) == 0x80 && cut > 0) --cut;
      name = name.substr(0, cut) + "...";
    }
    left_ = std::max(left_, 16 + kCharacter * static_cast<double>(name.size()));
  }
}

Point Plot::place(Point at) const {
  const double up = share_along(y_, at.y);
  return {left_ + (kWidth - left_ - kRight) * share_along(x_, at.x),
          kTop + height_ * (y_.names.empty() ? 1 - up : up)};
}

std::string Plot::path(std::span<const Point> points) const {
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

void Plot::line(std::span<const Point> points, std::string_view style) {
  shapes_ += fmt::format(R"(<path class="line {}" d="{}"/>)", style, path(points));
}

void Plot::segments(std::span<const std::array<Point, 2>> pieces, std::string_view style) {
  std::string data;
  for (const auto& piece : pieces) data += path(piece);
  shapes_ += fmt::format(R"(<path class="line {}" d="{}"/>)", style, data);
}

void Plot::area(std::span<const Point> outline, std::string_view style) {
  if (!outline.empty())
    shapes_ += fmt::format(R"(<path class="{}" d="{}z"/>)", style, path(outline));
}

void Plot::rectangle(Point from, Point to, std::string_view style) {
  const Point a = place(from);
  const Point b = place(to);
  // An exact time has no width, and is given a little.
  const auto extent = [](double p, double q) { return std::max(2.0, std::abs(p - q)); };
  shapes_ +=
      fmt::format(R"(<rect class="{}" x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}"/>)",
                  style, (a.x + b.x - extent(a.x, b.x)) / 2, (a.y + b.y - extent(a.y, b.y)) / 2,
                  extent(a.x, b.x), extent(a.y, b.y));
}

void Plot::marker(Point at, std::size_t series) { shapes_ += symbol(place(at), series); }

void Plot::legend(const std::vector<std::string>& names) {
  double x = left_ + 6;
  for (std::size_t series = 0; series < names.size(); ++series) {
    legend_ += symbol({x, 12}, series) +
               fmt::format(R"(<text x="{:.0f}" y="16">{}</text>)", x + 10, escape(names[series]));
    x += 34 + kCharacter * static_cast<double>(names[series].size());
  }
}

std::string Plot::axes() const {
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

std::string Plot::figure(std::string_view caption) const {
  return cli::figure(axes() + shapes_ + legend_, kWidth, kTop + height_ + kBottom, caption);
}

std::string figure(std::string_view svg_body, double width, double height,
                   std::string_view caption) {
  return fmt::format(
      R"(<figure><svg viewBox="0 0 {0} {1}" width="{0}" role="img" aria-label="{3}">{2}</svg><figcaption>{3}</figcaption></figure>)"
      "\n",
      width, height, svg_body, escape(caption));
}

}  // namespace censtau::cli
