package dev.dunlin.internal.cli;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A server in a process of its own, on a free port of loopback. */
final class ServerProcess implements AutoCloseable {
    final Process process;
    final int port;

    ServerProcess(Path data, Path errors, String... options) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "@" + System.getProperty("dunlin.root") + "/config/jvm.options",
                "@" + System.getProperty("dunlin.root") + "/config/launcher.options",
                "-Xmx256m",
                "-XX:+UseSerialGC",
                "-XX:-UsePerfData",
                // These servers live for a second or two, which is too short to repay compiling for speed.
                "-XX:TieredStopAtLevel=1",
                "-Ddunlin.vector.bits=0",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "serve",
                "--data",
                data.toString(),
                "--port",
                "0",
                // Otherwise a busy machine would put a line among the errors.
                "--slow-query-ms=-1"));
        command.addAll(List.of(options));
        process = new ProcessBuilder(command).redirectError(errors.toFile()).start();
        // No server outlives a test that hangs.
        var _ = CompletableFuture.runAsync(
                process::destroyForcibly, CompletableFuture.delayedExecutor(60, TimeUnit.SECONDS));
        String ready =
                String.valueOf(process.inputReader(StandardCharsets.UTF_8).readLine());
        assertTrue(ready.matches("listening on 127\\.0\\.0\\.1:\\d+"), ready + Files.readString(errors));
        port = Integer.parseInt(ready.substring(ready.indexOf(':') + 1));
    }

    String address() {
        return "127.0.0.1:" + port;
    }

    /** Sends SIGKILL, and waits for the end. */
    void kill() {
        process.destroyForcibly().onExit().join();
    }

    @Override
    public void close() {
        kill();
    }
}
