package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.terminal.Terminal;
import picocli.AutoComplete;
import picocli.CommandLine.Command;

@Command(
        header = "Print a script that completes commands and flags in bash and zsh.",
        description = "Put this in ~/.bashrc or ~/.zshrc: source <(dunlin completion)")
final class CompletionCommand implements Job {
    @Override
    public int run(Terminal terminal) {
        terminal.print(AutoComplete.bash("dunlin", new Commands().parser()));
        return Status.SUCCESS;
    }
}
