package dev.dunlin.internal.protocol;

import dev.dunlin.internal.protocol.messages.ChangeAliasesDecoder;
import dev.dunlin.internal.protocol.messages.ChangeAliasesEncoder;
import dev.dunlin.internal.protocol.messages.ListAliasesReplyDecoder;
import dev.dunlin.internal.protocol.messages.ListAliasesReplyEncoder;
import dev.dunlin.model.Alias;
import dev.dunlin.model.AliasChange;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Writes and reads the messages that list and change aliases. */
public final class AliasMessages {
    private AliasMessages() {}

    public static void writeChanges(ChangeAliasesEncoder message, List<AliasChange> changes) {
        var group = message.changesCount(changes.size());
        changes.forEach(change -> group.next()
                .action(change.action().toString())
                .alias(change.alias())
                .target(change.index()));
    }

    public static List<AliasChange> readChanges(Frame frame) {
        var group = frame.open(new ChangeAliasesDecoder()).changes();
        frame.checkGroup(group.count(), group.actingBlockLength(), 0);
        List<AliasChange> changes = new ArrayList<>();
        for (var entry : group) {
            AliasChange.Action action = AliasChange.Action.of(frame.text(entry::wrapAction));
            changes.add(new AliasChange(action, frame.text(entry::wrapAlias), frame.text(entry::wrapTarget)));
        }
        return changes;
    }

    public static void writeList(ListAliasesReplyEncoder reply, List<Alias> aliases) {
        var group = reply.aliasesCount(aliases.size());
        for (Alias alias : aliases) {
            group.next()
                    .name(alias.name())
                    .indexes(String.join(",", alias.indexes()))
                    .writeIndex(alias.writeIndex().orElse(""));
        }
    }

    public static List<Alias> readList(Frame frame) {
        var group = frame.open(new ListAliasesReplyDecoder()).aliases();
        frame.checkGroup(group.count(), group.actingBlockLength(), 0);
        List<Alias> aliases = new ArrayList<>();
        for (var entry : group) {
            String name = frame.text(entry::wrapName);
            List<String> indexes = List.of(frame.text(entry::wrapIndexes).split(",", -1));
            aliases.add(new Alias(
                    name,
                    indexes,
                    Optional.of(frame.text(entry::wrapWriteIndex)).filter(index -> !index.isEmpty())));
        }
        return List.copyOf(aliases);
    }
}
