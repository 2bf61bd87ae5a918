package dev.dunlin.internal.soak;

import dev.dunlin.client.ClientOptions;
import dev.dunlin.internal.node.access.NewToken;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Makes a key, a certificate and a token that last for one run. */
final class Credentials {
    static final String TOKENS = "tokens";
    static final String KEY_STORE = "server.p12";
    static final String PASSWORD = "one-run-only";

    private Credentials() {}

    /** Puts the server's files in the folder, and returns what a client needs. */
    static ClientOptions create(Path folder) throws IOException, InterruptedException {
        keytool(folder, "-genkeypair -keyalg EC -dname CN=soak -ext san=ip:127.0.0.1");
        keytool(folder, "-exportcert -rfc -file server.pem");
        NewToken token = new NewToken("soak", List.of("admin:" + Soak.INDEX));
        token.addTo(folder.resolve(TOKENS));
        return ClientOptions.defaults().withToken(token.secret()).withTls(folder.resolve("server.pem"));
    }

    private static void keytool(Path folder, String arguments) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(arguments.split(" ")));
        command.addFirst(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
        command.addAll(List.of("-keystore", KEY_STORE, "-storepass", PASSWORD));
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        List<String> output = process.inputReader().lines().toList();
        if (process.waitFor() != 0) {
            throw new IOException("keytool failed: " + output);
        }
    }
}
