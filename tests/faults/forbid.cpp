// Runs a program as a sandbox would. Usage: forbid code|threads PROGRAM [ARGUMENT...]
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <iterator>
#include <string_view>

namespace {

// Makes the system call fail where that argument has any of those bits.
bool refuse(uint32_t call, uint32_t argument, uint32_t bits, uint32_t error) {
  sock_filter filter[] = {
      {BPF_LD | BPF_W | BPF_ABS, 0, 0, offsetof(seccomp_data, nr)},
      {BPF_JMP | BPF_JEQ | BPF_K, 0, 3, call},
      {BPF_LD | BPF_W | BPF_ABS, 0, 0, uint32_t{offsetof(seccomp_data, args)} + argument * 8},
      {BPF_JMP | BPF_JSET | BPF_K, 0, 1, bits},
      {BPF_RET | BPF_K, 0, 0, SECCOMP_RET_ERRNO | error},
      {BPF_RET | BPF_K, 0, 0, SECCOMP_RET_ALLOW},
  };
  const sock_fprog program{std::size(filter), filter};
  return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 && prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0;
}

bool forbid(std::string_view what) {
  if (what == "code") return refuse(SYS_mprotect, 2, PROT_EXEC, EACCES);
  // A filter cannot see the flags of clone3, and without that call the C library uses clone.
  return what == "threads" && refuse(SYS_clone3, 1, ~0U, ENOSYS) && refuse(SYS_clone, 0, CLONE_THREAD, EAGAIN);
}

}  // namespace

int main(int argc, char** argv) {
  if (argc > 2 && forbid(argv[1])) execv(argv[2], argv + 2);
  std::perror("forbid code|threads PROGRAM [ARGUMENT...]");
  return 2;
}
