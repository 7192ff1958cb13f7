fn main() -> std::process::ExitCode {
    cplus2asp::main()
}
