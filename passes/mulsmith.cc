// The `mulsmith` command as a Yosys plugin. `mulsmith path plugin` builds it.
// It hands the design to the package in a temporary folder, reads back the modules that changed, and has them checked.
// src/cli/yosys-command.ts is the other side.

#include "kernel/yosys.h"

#include <cerrno>
#include <cstring>
#include <fstream>
#include <sys/wait.h>
#include <unistd.h>

// Written for each build: MULSMITH_NODE and MULSMITH_PROGRAM, the paths of Node and of the package's command.
#include "installation.h"

USING_YOSYS_NAMESPACE
PRIVATE_NAMESPACE_BEGIN

// Yosys ends the process on an error without unwinding, so whoever raises one removes the folder first.
struct Exchange {
  std::string folder = make_temp_dir(get_base_tmpdir() + "/mulsmith-XXXXXX");

  ~Exchange() { remove(); }

  void remove() {
    if (!folder.empty()) remove_directory_tree();
    folder.clear();
  }

  std::string path(const char *name) {
    files.insert(folder + "/" + name);
    return folder + "/" + name;
  }

  // Logs what the step prints. If it fails, its message is returned instead.
  std::string run_step(const char *step) {
    std::string log_path = path("log");
    bool succeeded = run_node(step, log_path);
    std::ifstream output(log_path);
    std::string line, message;
    while (std::getline(output, line)) {
      if (!succeeded) message += line + "\n";
      else if (line.rfind("warning: ", 0) == 0) log_warning("%s\n", line.c_str() + strlen("warning: "));
      else log("%s\n", line.c_str());
    }
    return succeeded || !message.empty() ? message : "the pass was ended without a message.\n";
  }

  void fail_on(const std::string &message) {
    if (message.empty()) return;
    remove();
    log_cmd_error("mulsmith: %s", message.c_str());
  }

private:
  std::set<std::string> files;

  // Yosys's remove_directory goes through a shell in some versions.
  void remove_directory_tree() {
    for (auto &file : files) unlink(file.c_str());
    rmdir(folder.c_str());
  }

  bool run_node(const char *step, const std::string &log_path) {
    FILE *output = fopen(log_path.c_str(), "w");
    if (output == nullptr) return false;
    pid_t child = fork();
    if (child == 0) {
      dup2(fileno(output), STDOUT_FILENO);
      dup2(fileno(output), STDERR_FILENO);
      execl(MULSMITH_NODE, MULSMITH_NODE, MULSMITH_PROGRAM, "yosys-command", step, folder.c_str(), (char *)nullptr);
      dprintf(STDERR_FILENO, "cannot run %s: %s.\n  Run `mulsmith path plugin` again.\n", MULSMITH_NODE, strerror(errno));
      _exit(127);
    }
    fclose(output);
    int status = -1;
    while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
    return status == 0;
  }
};

struct MulsmithPass : public Pass {
  MulsmithPass() : Pass("mulsmith", "replace multipliers by fast, small, proved ones of library cells") {}

  void help() override {
    Exchange exchange;
    exchange.fail_on(exchange.run_step("help"));
  }

  void execute(std::vector<std::string> args, RTLIL::Design *design) override {
    log_header(design, "Executing MULSMITH pass (replace multipliers by library cells).\n");
    extra_args(args, 1 + count_flag_words(args), design);

    Exchange exchange;
    write_words(exchange, args);
    write_selection(exchange, design);
    write_design(design, exchange.path("design.json"), exchange.path("design.il"));
    std::string changed = exchange.path("changed.il");
    exchange.path("proved.json");
    exchange.path("edited.json");
    exchange.fail_on(exchange.run_step("map"));

    log_push();
    Pass::call(design, "design -save mulsmith_undo");
    Pass::call(design, std::vector<std::string>{"read_rtlil", "-overwrite", changed});
    write_design(design, exchange.path("held.json"));
    std::string difference = exchange.run_step("check");
    if (!difference.empty()) Pass::call(design, "design -load mulsmith_undo");
    Pass::call(design, "design -delete mulsmith_undo");
    log_pop();
    exchange.fail_on(difference);
  }

  static size_t count_flag_words(const std::vector<std::string> &args) {
    Exchange exchange;
    write_words(exchange, args);
    std::string answer = exchange.path("flag-count");
    exchange.fail_on(exchange.run_step("flags"));
    size_t count = 0;
    std::ifstream(answer) >> count;
    return count;
  }

  static void write_words(Exchange &exchange, const std::vector<std::string> &args) {
    std::ofstream file(exchange.path("words"));
    for (size_t index = 1; index < args.size(); index++) {
      std::string word = args[index];
      rewrite_filename(word); // Takes off quotes, and expands ~/ and +/.
      file << word << '\0';
    }
  }

  static void write_selection(Exchange &exchange, RTLIL::Design *design) {
    std::ofstream file(exchange.path("selected"));
    for (auto module : design->selected_modules())
      for (auto cell : module->selected_cells()) file << log_id(module->name) << '/' << log_id(cell->name) << '\n';
  }

  // JSON cannot hold processes. They are converted in a copy, so that a failure leaves the design as it was.
  static void write_design(RTLIL::Design *design, const std::string &json, const std::string &rtlil = "") {
    RTLIL::Design copy;
    bool has_processes = false;
    for (auto module : design->modules()) has_processes |= module->has_processes();
    log_push();
    if (has_processes) {
      for (auto module : design->modules()) copy.add(module->clone());
      design = &copy;
      Pass::call(design, "proc -noopt =*");
    }
    Pass::call(design, std::vector<std::string>{"write_json", json});
    if (!rtlil.empty()) Pass::call(design, std::vector<std::string>{"write_rtlil", rtlil});
    log_pop();
  }
} MulsmithPass;

PRIVATE_NAMESPACE_END
