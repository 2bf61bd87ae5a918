package dev.dunlin.internal.cli.command;

import dev.dunlin.client.ClientOptions;
import dev.dunlin.internal.node.access.SmallFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a command proves itself to a server, and the server to it. A flag wins over its variable. */
final class ConnectOptions {
    @Option(
            names = "--token-file",
            paramLabel = "FILE",
            description = "Holds the token for the server, unless DUNLIN_TOKEN does.")
    @Nullable
    Path tokenFile;

    @Option(names = "--tls", description = "Use TLS, trusting the authorities that Java does.")
    boolean tls;

    @Option(names = "--tls-ca", paramLabel = "FILE", description = "Use TLS, trusting only these PEM certificates.")
    @Nullable
    Path authorities;

    boolean isGiven() {
        return tokenFile != null || tls || authorities != null;
    }

    ClientOptions clientOptions() throws IOException {
        return clientOptions(System.getenv());
    }

    ClientOptions clientOptions(Map<String, String> environment) throws IOException {
        ClientOptions options = ClientOptions.defaults().withToken(token(environment));
        Path trusted = authorities != null ? authorities : path(environment, "DUNLIN_TLS_CA");
        if (trusted != null) {
            return options.withTls(trusted);
        }
        return tls || isTrue(environment, "DUNLIN_TLS") ? options.withTls() : options;
    }

    /** Returns the token, which is empty if there is none. */
    String token(Map<String, String> environment) throws IOException {
        Path file = tokenFile != null ? tokenFile : path(environment, "DUNLIN_TOKEN_FILE");
        if (file == null) {
            return environment.getOrDefault("DUNLIN_TOKEN", "");
        }
        String secret = SmallFiles.secret(file).strip();
        if (secret.isEmpty() || secret.chars().anyMatch(Character::isWhitespace)) {
            throw new WrongCall(file + " must hold just the secret that 'dunlin token' printed");
        }
        return secret;
    }

    private static @Nullable Path path(Map<String, String> environment, String variable) {
        String value = environment.getOrDefault(variable, "");
        return value.isEmpty() ? null : Path.of(value);
    }

    /** A misspelt wish for TLS must not send the token in clear. */
    private static boolean isTrue(Map<String, String> environment, String variable) {
        return switch (environment.getOrDefault(variable, "").toLowerCase(Locale.ROOT)) {
            case "true", "1" -> true;
            case "false", "0", "" -> false;
            default -> throw new WrongCall(variable + " must be true or false");
        };
    }
}
