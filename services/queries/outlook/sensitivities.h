// The sensitivities of a book, for a note that may leave parts of it out.
#pragma once

#include <memory>

#include "projections/filter.h"
#include "services/queries/queries.h"

namespace accrete {

// As Answer, without some groups and lots. `left_out` may be null.
v1::GetSensitivitiesResponse SensitivitiesOf(const QueryContext& context,
                                             const v1::GetSensitivitiesRequest& request,
                                             std::shared_ptr<const Filter::Members> left_out);

}  // namespace accrete
