// The peer of a close: prints the seconds that QuantLib's CashFlows::npv takes for every series of
// every group in a generated opening, on two curves. Nothing else is timed.
#include <google/protobuf/io/zero_copy_stream_impl.h>
#include <google/protobuf/util/delimited_message_util.h>

#include <chrono>
#include <fstream>
#include <iostream>
#include <ql/cashflows/cashflows.hpp>
#include <ql/cashflows/simplecashflow.hpp>
#include <ql/termstructures/yield/discountcurve.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#include <ql/utilities/dataparsers.hpp>

#include "accrete/v1/events.pb.h"

namespace {

namespace ql = QuantLib;

// Log-linear in the discount factor, as Accrete's are.
ql::DiscountCurve CurveOf(const accrete::v1::Event& event, double shift) {
  std::vector<ql::Date> dates = {ql::DateParser::parseISO(event.date())};
  std::vector<double> factors = {1};
  for (const auto& point : event.curve_published().points()) {
    dates.push_back(dates.front() + ql::Period(static_cast<int>(point.years()), ql::Years));
    factors.push_back(std::pow(1 + point.rate() + shift, -point.years()));
  }
  ql::DiscountCurve curve(dates, factors, ql::Actual365Fixed());
  curve.enableExtrapolation();
  return curve;
}

ql::Leg LegOf(const accrete::v1::Estimate& estimate) {
  const ql::Date start = ql::DateParser::parseISO(estimate.start());
  ql::Leg leg;
  for (int month = 0; month < estimate.amounts_size(); ++month) {
    leg.push_back(ql::ext::make_shared<ql::SimpleCashFlow>(estimate.amounts(month),
                                                           start + ql::Period(month, ql::Months)));
  }
  return leg;
}

double SecondsFor(std::istream& file) {
  google::protobuf::io::IstreamInputStream in(&file);
  std::vector<ql::DiscountCurve> curves;
  curves.reserve(2);
  std::chrono::duration<double> spent{};
  double sum = 0;
  for (accrete::v1::Event event;
       google::protobuf::util::ParseDelimitedFromZeroCopyStream(&event, &in, nullptr);
       event.Clear()) {
    if (event.has_curve_published()) {
      for (const double shift : {0.0, 0.005}) curves.push_back(CurveOf(event, shift));
    }
    for (const auto& estimate : event.group_recognised().estimates()) {
      const ql::Leg leg = LegOf(estimate);
      const auto start = std::chrono::steady_clock::now();
      for (const ql::DiscountCurve& curve : curves)
        sum += ql::CashFlows::npv(leg, curve, false, curve.referenceDate(), curve.referenceDate());
      spent += std::chrono::steady_clock::now() - start;
    }
  }
  if (sum <= 0) throw std::runtime_error("the file has no curve and groups");
  return spent.count();
}

}  // namespace

int main(int argc, char** argv) {
  try {
    std::ifstream file(argc == 2 ? argv[1] : "", std::ios::binary);
    std::cout << SecondsFor(file) << '\n';
    return 0;
  } catch (const std::exception& failure) {
    std::cerr << "usage: quantlib_npv OPENING.pb: " << failure.what() << '\n';
    return 1;
  }
}
