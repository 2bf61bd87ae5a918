package dev.dunlin.internal.compare;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import one.profiler.AsyncProfiler;

/** A running async-profiler session in this JVM. */
final class Profiler {
    enum Event {
        CPU("event=cpu,interval=1ms"),
        ALLOC("event=alloc,interval=16k");

        private final String settings;

        Event(String settings) {
            this.settings = settings;
        }
    }

    private final AsyncProfiler profiler = AsyncProfiler.getInstance();
    private final String name;

    private Profiler(Event event) {
        name = "profile-" + event.name().toLowerCase(Locale.ROOT);
    }

    static Profiler start(Event event) throws IOException {
        Profiler session = new Profiler(event);
        session.profiler.execute("start," + event.settings);
        return session;
    }

    /** Stops, and writes a flame graph and a flat profile. */
    void finish(Path folder) throws IOException {
        profiler.stop();
        Files.writeString(folder.resolve(name + ".html"), profiler.execute("flamegraph,title=Dunlin"));
        Files.writeString(folder.resolve(name + ".txt"), profiler.dumpFlat(60));
    }
}
