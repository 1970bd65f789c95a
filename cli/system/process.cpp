#include "cli/system/process.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <csignal>
#include <initializer_list>

#ifdef _WIN32
#include <windows.h>
#endif

namespace censtau::cli {

void prepare_standard_streams() {
#ifdef _WIN32
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO}) _setmode(stream, O_BINARY);
  SetConsoleOutputCP(CP_UTF8);
  HANDLE console = GetStdHandle(STD_ERROR_HANDLE);
  if (DWORD mode = 0; GetConsoleMode(console, &mode) != 0)
    SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
#else
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
#endif
}

bool errors_go_to_terminal() { return isatty(STDERR_FILENO) != 0; }

}  // namespace censtau::cli
