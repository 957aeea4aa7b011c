// Writes known values for `bitwear record` to find. It prints its id and the addresses of its two lines, and then a
// blank line after each round. With an argument it never ends.
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <initializer_list>

namespace {

alignas(64) unsigned char initialised[64] = {0x77};
std::atomic<int> resumes;

/// The second resume ends a pause that began after this call did.
void waitForPause() {
  for (const int start = resumes; resumes < start + 2;) usleep(500);
}

/// No pause may catch a line half written, so the writes come just after one, in a single call.
void fill(unsigned char* line, int value) {
  std::memset(line, value, 64);
  waitForPause();
}

}  // namespace

int main(int count, char** /*arguments*/) {
  std::signal(SIGCONT, [](int) { resumes++; });
  std::signal(SIGPIPE, SIG_IGN);
  auto* heap = static_cast<unsigned char*>(sbrk(8192)) + 4096;
  heap -= reinterpret_cast<size_t>(heap) % 64;
  std::printf("%d %p %p\n", getpid(), static_cast<void*>(heap), static_cast<void*>(initialised));
  std::fflush(stdout);
  waitForPause();
  // NOLINTNEXTLINE(bugprone-infinite-loop): given an argument, it runs until it is ended.
  do {
    for (const int value : {0xa1, 0xb2, 0xc3}) fill(heap, value);
    std::puts("");
    std::fflush(stdout);
  } while (count > 1);
  fill(initialised, 0xc3);
}
