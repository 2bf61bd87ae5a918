package dev.dunlin.internal.cli.cluster;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A node or a root, run by the same command as on any other machine. */
final class Member implements Child.Program {
    private static final String MAIN = "dev.dunlin.internal.cli.Main";
    private static final String READY = "listening on ";

    private final String name;
    private final List<String> flags;
    private final List<String> arguments;
    private final Consumer<String> notices;
    private final boolean keepsPort;
    private int port;

    /** A member that keeps its port comes back where its clients know it, even if the first one was picked for it. */
    Member(
            String name,
            List<String> flags,
            List<String> arguments,
            int port,
            boolean keepsPort,
            Consumer<String> notices) {
        this.name = name;
        this.flags = flags;
        this.arguments = arguments;
        this.port = port;
        this.keepsPort = keepsPort;
        this.notices = notices;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public ProcessBuilder command() {
        List<String> call = new ArrayList<>(List.of(MAIN, "cluster"));
        call.addAll(arguments);
        call.add("--port=" + port);
        return Jvm.tethered(flags, Jvm.ownClassPath(), call);
    }

    @Override
    public @Nullable String hear(String line) {
        if (!line.startsWith(READY)) {
            notices.accept(name + ": " + line.replaceFirst("^dunlin: ", ""));
            return null;
        }
        if (keepsPort) {
            port = Integer.parseInt(line.substring(line.lastIndexOf(':') + 1));
        }
        return line.substring(READY.length());
    }
}
