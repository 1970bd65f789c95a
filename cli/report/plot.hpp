#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace censtau::cli {

/// Text that stays text in HTML and SVG.
std::string escape(std::string_view text);

struct Point {
  double x;
  double y;
};

struct Axis {
  double low;
  double high;
  std::string label;
  bool logarithmic = false;
  /// If given, these name the positions 0, 1, ... from the top, in place of numbers.
  std::vector<std::string> names = {};

  /// The value at this share of the way along.
  [[nodiscard]] double at(double share) const;
  /// A little wider than the finite values.
  static Axis around(std::span<const double> values, std::string label, bool logarithmic = false);
};

/// An SVG plot. Shapes take a class of the report's style sheet, and are cut off at the axes.
class Plot {
 public:
  Plot(Axis x, Axis y, double height = 300);

  void line(std::span<const Point> points, std::string_view style);
  void segments(std::span<const std::array<Point, 2>> pieces, std::string_view style);
  void area(std::span<const Point> outline, std::string_view style);
  void rectangle(Point from, Point to, std::string_view style);
  /// The series sets both the colour and the shape, so that it survives grey print.
  void marker(Point at, std::size_t series);
  void legend(const std::vector<std::string>& names);

  /// The figure with its caption.
  [[nodiscard]] std::string figure(std::string_view caption) const;

 private:
  [[nodiscard]] Point place(Point at) const;
  [[nodiscard]] std::string path(std::span<const Point> points) const;
  [[nodiscard]] std::string axes() const;

  Axis x_;
  Axis y_;
  double left_;
  double height_;
  std::string shapes_;
  std::string legend_;
};

std::string figure(std::string_view svg_body, double width, double height,
                   std::string_view caption);

}  // namespace censtau::cli
