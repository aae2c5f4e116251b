#include <algorithm>

#include "fingerprint/fingerprint.hpp"
#include "oneway/boxcox.hpp"
#include "oneway/labels.hpp"
#include "oneway/medians.hpp"
#include "oneway/ranks.hpp"
#include "oneway/residuals.hpp"

namespace oneway::fingerprint {

void print_fits(std::ostream& out, const Control& control) {
  for (const Data& data : {Data(37, 4), Data(200'003, 7), Data(60, 3, 2000, true)}) {
    const std::vector<Moments> cells = grouped_moments(data.responses(), data.groups(), control);
    std::vector<double> found(data.values.size());
    const Matrix<double> table{found.data(), data.codes.size(), data.columns, 1, std::ssize(data.codes)};
    residuals(data.responses(), data.groups(), cells, ResidualKind::rstudent, table, control);
    out << "rstudent " << digest(found) << '\n';
    mid_ranks(data.responses(), data.codes, table, control);
    out << "ranks " << digest(found) << '\n';
    out << "medians " << digest(grouped_medians(data.responses(), data.groups(), control).lower) << '\n';
    // Six digits, since the last may differ between mathematics libraries.
    out << "Box-Cox " << PowerFamily(data.responses(), data.groups(), 0, control).log_squares(0.3, control)[0] << '\n';

    std::vector<std::int64_t> labels;
    for (const Code code : data.codes) labels.push_back(3 * code - 5);
    std::vector<Code> codes(labels.size());
    out << "levels " << code_integers(labels, codes, control)->size() << ' ' << (codes == data.codes) << '\n';

    labels.assign(data.codes.begin(), data.codes.end());
    const GroupsBy<Numbers> numbered{{labels, 1, data.k - 1}, data.k};
    residuals(data.responses(), numbered, grouped_moments(data.responses(), numbered, control), ResidualKind::raw,
              table, control);
    out << "numbered " << digest(found) << '\n';
  }
}

}  // namespace oneway::fingerprint
