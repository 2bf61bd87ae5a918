package dev.dunlin.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.cli.terminal.Terminal;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;

/** What a command left behind. */
record Outcome(int status, String output, String error) {
    /** Runs a command in this process. */
    static Outcome of(byte[] input, List<String> arguments) {
        return of(input, Map.of(), arguments);
    }

    private static Outcome of(byte[] input, Map<String, String> environment, List<String> arguments) {
        ByteArrayOutputStream output = new ByteArrayOutputStream();
        ByteArrayOutputStream error = new ByteArrayOutputStream();
        Terminal terminal = new Terminal(new ByteArrayInputStream(input), output, error, Terminal.Screen.NONE);
        int status = Main.run(terminal, environment, arguments.toArray(String[]::new));
        return new Outcome(status, output.toString(StandardCharsets.UTF_8), error.toString(StandardCharsets.UTF_8));
    }

    static Outcome of(String... arguments) {
        return of(new byte[0], List.of(arguments));
    }

    static Outcome in(Map<String, String> environment, String... arguments) {
        return of(new byte[0], environment, List.of(arguments));
    }

    /** Returns the output of a command that must have succeeded. */
    String ok() {
        assertEquals(0, status, error);
        return output;
    }

    void fails(int expectedStatus, String reason) {
        assertEquals(expectedStatus, status, this::toString);
        assertTrue(error.contains(reason), error);
        assertFalse(error.contains("at dev.dunlin"), error);
        assertEquals("", output);
    }
}
