#include "oneway/residuals.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "oneway/isa.hpp"
#include "oneway/kernels/labels.hpp"
#include "oneway/kernels/residuals.hpp"
#include "oneway/pages.hpp"

namespace oneway {
namespace {

constexpr double kNan = std::numeric_limits<double>::quiet_NaN();
constexpr std::size_t kPieceRows = 1 << 16;

// A row that holds more than this share of the error sum of squares is taken out by summing the others afresh:
// subtracting its share would cancel the digits that matter.
constexpr double kDominantShare = 0.9;

// The fitted model of one response.
class Fit {
 public:
  Fit(std::span<const Moments> groups, ResidualKind kind) : groups_(groups), fits_{{kNan, kNan, kNan}} {
    for (const Moments& group : groups) df_ += group.n > 0 ? static_cast<double>(group.n - 1) : 0;
    within_ = partition(groups).within;
    const bool scaled = kind != ResidualKind::raw && kind != ResidualKind::deleted;
    const int exponent = std::clamp(within_.exponent, -1000, 1000);
    unit_ = scaled ? std::ldexp(1.0, -exponent) : 1;
    const double root = within_.value > 0 ? std::ldexp(std::sqrt(within_.value), within_.exponent - exponent) : kNan;
    for (const Moments& group : groups) {
      const auto n = static_cast<double>(group.n);
      const double inflation = group.n > 1 ? n / (n - 1) : kNan;
      const double factors[] = {1, std::sqrt(df_) / root, std::sqrt(df_ * inflation) / root, inflation,
                                df_ > 1 ? std::sqrt(inflation) / root : kNan};
      // Whatever is left of a constant group is rounding noise.
      fits_.push_back({group.mean, group.mean_low, factors[static_cast<int>(kind)] * (group.squares > 0)});
    }
    deleted_df_ = kind == ResidualKind::rstudent ? df_ - 1 : 0;
  }

  void write(const double* values, std::span<const Code> codes, double* out,
             const std::int64_t* labels = nullptr) const {
    const ResidualRun run{values, codes.data(), codes.size(), fits_.data() + 1, unit_, deleted_df_, out, labels};
    dispatch([&]<Isa isa> { write_residuals<isa>(run); });
  }

  void write(const double* values, Numbers numbers, double* out) const {
    constexpr std::size_t kRun = 256;
    Code codes[kRun];
    for (std::size_t at = 0; at < numbers.size(); at += kRun) {
      const Numbers run = numbers.subspan(at, std::min(kRun, numbers.size() - at));
      dispatch([&]<Isa isa> { read_numbers<isa>(run.data(), run.size(), run.base, run.stray, codes); });
      write(values + at, {codes, run.size()}, out + at, run.data());
    }
  }

  template <class Codes>
  void mend_dominant_rows(Responses responses, std::size_t column, Codes codes, double* out) const {
    if (deleted_df_ <= 0) return;
    for (std::size_t j = 0; j < groups_.size(); ++j) {
      if (!(Squares{groups_[j].squares, groups_[j].exponent} / within_ > kDominantShare)) continue;
      const GroupFit& fit = fits_[j + 1];
      for (std::size_t row = 0; row < codes.size(); ++row) {
        if (codes[row] != static_cast<Code>(j)) continue;
        const double share = ((responses(row, column) - fit.mean) - fit.mean_low) * unit_ * fit.factor;
        if (share * share > kDominantShare) out[row] = rstudent_without(responses, column, codes, row);
      }
    }
  }

 private:
  template <class Codes>
  double rstudent_without(Responses responses, std::size_t column, Codes codes, std::size_t row) const {
    std::vector<double> others;
    for (std::size_t i = 0; i < codes.size(); ++i) {
      if (i != row && codes[i] == codes[row] && !std::isnan(responses(i, column)))
        others.push_back(responses(i, column));
    }
    std::vector<Moments> groups(groups_.begin(), groups_.end());
    const Moments rest = groups[static_cast<std::size_t>(codes[row])] = without_noise(moments(others));
    const Squares within = partition(groups).within;
    const Moments alone{.n = 1, .mean = responses(row, column)};
    const auto n = static_cast<double>(rest.n);
    return mean_difference(alone, rest, within.exponent) * std::sqrt(n / (n + 1) * deleted_df_ / within.value);
  }

  std::span<const Moments> groups_;
  std::vector<GroupFit> fits_;
  Squares within_;
  double df_ = 0, unit_, deleted_df_;
};

}  // namespace

template <class Codes>
void residuals(Responses responses, GroupsBy<Codes> groups, std::span<const Moments> cells, ResidualKind kind,
               Matrix<double> out, const Control& control) {
  const std::size_t rows = responses.rows, k = groups.count;
  const bool threads_share_rows = rows > kPieceRows;
  const Control serial;
  const auto write_columns = [&](std::size_t first, std::size_t last) {
    for (std::size_t column = first; column < last; ++column) {
      const Fit fit(cells.subspan(column * k, k), kind);
      double* const to = &out(0, column);
      for_each_piece(rows, rows_per_fresh_piece(rows), threads_share_rows ? control : serial,
                     [&](std::size_t begin, std::size_t end) {
                       const double* from = &responses(begin, column);
                       if (responses.row_stride != 1) {
                         for (std::size_t row = begin; row < end; ++row) to[row] = responses(row, column);
                         from = to + begin;
                       }
                       fit.write(from, groups.codes.subspan(begin, end - begin), to + begin);
                     });
      fit.mend_dominant_rows(responses, column, groups.codes, to);
    }
  };
  for_each_piece(responses.columns, kPieceRows / rows + 1, threads_share_rows ? serial : control, write_columns);
}

template void residuals(Responses, Groups, std::span<const Moments>, ResidualKind, Matrix<double>, const Control&);
template void residuals(Responses, GroupsBy<Numbers>, std::span<const Moments>, ResidualKind, Matrix<double>,
                        const Control&);

}  // namespace oneway
