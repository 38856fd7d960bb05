#pragma once

// The vector registers of the instruction set being compiled, through Eigen's wrappers.

#include <Eigen/Core>

namespace gatescope::linalg {

using Eigen::Index;
using Eigen::internal::padd;
using Eigen::internal::pconj;
using Eigen::internal::pcplxflip;
using Eigen::internal::ploadu;
using Eigen::internal::pmadd;
using Eigen::internal::pmul;
using Eigen::internal::predux;
using Eigen::internal::prefetch;
using Eigen::internal::pset1;
using Eigen::internal::pstoreu;
using Eigen::internal::psub;

template <class Scalar>
using PacketOf = typename Eigen::internal::packet_traits<Scalar>::type;
template <class Scalar>
inline constexpr Index kLanesOf = Eigen::internal::packet_traits<Scalar>::size;

using Packet = PacketOf<double>;
inline constexpr Index kLanes = kLanesOf<double>;

// The number of doubles in a scalar.
template <class Scalar>
inline constexpr Index kParts = Eigen::NumTraits<Scalar>::IsComplex ? 2 : 1;

}  // namespace gatescope::linalg
