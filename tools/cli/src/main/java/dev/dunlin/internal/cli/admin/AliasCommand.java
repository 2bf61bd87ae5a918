package dev.dunlin.internal.cli.admin;

import static dev.dunlin.internal.cli.terminal.Terminal.printable;

import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.command.BackendJob;
import dev.dunlin.internal.cli.command.WrongCall;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.model.Alias;
import dev.dunlin.model.AliasChange;
import dev.dunlin.model.DunlinException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        header = "List aliases, or change what one stands for.",
        description =
                "'dunlin alias --data DIR books books-2' points books at books-2 in one step, whatever it stood for."
                        + " All the changes of a call take effect together. It prints the alias, its indexes and any write index.")
public final class AliasCommand extends BackendJob {
    @Parameters(
            index = "0",
            arity = "0..1",
            paramLabel = "ALIAS",
            description = "The alias. With none, all are listed.")
    private @Nullable String alias;

    @Parameters(
            index = "1..*",
            arity = "0..*",
            split = ",",
            paramLabel = "INDEX",
            description = "Have it stand for just these.")
    private List<String> indexes = new ArrayList<>();

    @Option(names = "--add", split = ",", paramLabel = "INDEX", description = "Add this index to it.")
    private List<String> added = new ArrayList<>();

    @Option(
            names = "--write",
            paramLabel = "INDEX",
            description = "Add this index, and have it take the alias's writes.")
    private @Nullable String written;

    @Option(names = "--remove", split = ",", paramLabel = "INDEX", description = "Take this index out of it.")
    private List<String> removed = new ArrayList<>();

    @Option(names = "--drop", description = "Remove the alias. Its indexes stay.")
    private boolean drop;

    @Override
    public int run(Terminal terminal) throws IOException {
        List<AliasChange> changes = changes(alias == null ? "" : alias);
        if (alias == null && !changes.isEmpty()) {
            throw new WrongCall("name the ALIAS to change");
        } else if (drop && changes.size() > 1) {
            throw new WrongCall("--drop goes with no other change");
        }
        try (Backend backend = changes.isEmpty() ? openForReading() : openForWriting()) {
            if (!changes.isEmpty()) {
                backend.changeAliases(changes);
            }
            List<Alias> shown = backend.aliases().stream()
                    .filter(each -> alias == null || each.name().equals(alias))
                    .toList();
            shown.forEach(each -> terminal.println(line(each)));
            if (alias != null && changes.isEmpty() && shown.isEmpty()) {
                throw new DunlinException(DunlinException.Kind.NO_SUCH_INDEX, "no alias is named \"" + alias + "\"");
            } else if (drop) {
                terminal.message("dropped the alias \"" + alias + "\"");
            }
        }
        return SUCCESS;
    }

    private List<AliasChange> changes(String name) {
        List<AliasChange> changes = new ArrayList<>();
        indexes.forEach(
                index -> changes.add(changes.isEmpty() ? AliasChange.set(name, index) : AliasChange.add(name, index)));
        added.forEach(index -> changes.add(AliasChange.add(name, index)));
        if (written != null) {
            changes.add(AliasChange.write(name, written));
        }
        removed.forEach(index -> changes.add(AliasChange.remove(name, index)));
        if (drop) {
            changes.add(AliasChange.drop(name));
        }
        return changes;
    }

    private static String line(Alias alias) {
        return printable(alias.name()) + "\t" + printable(String.join(",", alias.indexes()))
                + alias.writeIndex().map(index -> "\t" + printable(index)).orElse("");
    }
}
