fn main() -> std::process::ExitCode {
    lineclear::main()
}
