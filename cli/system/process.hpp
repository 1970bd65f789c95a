#pragma once

namespace censtau::cli {

/// The standard streams then carry bytes as they are, and a closed pipe fails the write.
void prepare_standard_streams();

bool errors_go_to_terminal();

}  // namespace censtau::cli
