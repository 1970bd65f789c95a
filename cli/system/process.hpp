#pragma once

namespace censtau::cli {

/// Makes the standard streams carry bytes unchanged, and a write to a closed pipe fail without
/// ending the process.
void prepare_standard_streams();

bool errors_go_to_terminal();

}  // namespace censtau::cli
