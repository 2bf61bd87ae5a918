package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.node.NodeOptions;
import dev.dunlin.internal.node.access.Access;
import dev.dunlin.internal.node.access.ServerTls;
import dev.dunlin.internal.node.access.SmallFiles;
import dev.dunlin.internal.node.access.Tokens;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a server listens, and whom it lets in. No secret is a flag, since any user can see a process's flags. */
final class AccessOptions {
    static final String TOKENS_VARIABLE = "DUNLIN_TOKENS";
    static final String PASSWORD_VARIABLE = "DUNLIN_TLS_PASSWORD";

    @Option(
            names = "--host",
            paramLabel = "ADDRESS",
            description = "The address to listen on (default: ${DEFAULT-VALUE}). Beyond loopback, it needs tokens.")
    String host = "127.0.0.1";

    @Option(
            names = "--tokens-file",
            paramLabel = "FILE",
            description = "Require one of the tokens in this file, which 'dunlin token' makes, or in " + TOKENS_VARIABLE
                    + ". Changes to the file take effect within seconds.")
    @Nullable
    Path tokensFile;

    @Option(
            names = "--unsafe-no-tokens",
            description = "Listen beyond loopback without tokens. Whoever can connect can read and drop every index.")
    boolean noTokens;

    @Option(
            names = "--tls-cert",
            paramLabel = "FILE",
            description = "Serve TLS with this PEM chain, the server's certificate first. A renewal needs no restart.")
    @Nullable
    Path certificate;

    @Option(names = "--tls-key", paramLabel = "FILE", description = "Its PEM key, unless that is in the same file.")
    @Nullable
    Path key;

    @Option(names = "--tls-keystore", paramLabel = "FILE", description = "Or serve TLS with a PKCS #12 or JKS file.")
    @Nullable
    Path keyStore;

    @Option(
            names = "--tls-password-file",
            paramLabel = "FILE",
            description = "Holds the password of the key or key store, unless " + PASSWORD_VARIABLE + " does.")
    @Nullable
    Path passwordFile;

    NodeOptions applyTo(NodeOptions options, Terminal terminal) throws IOException {
        Access access = access(System.getenv());
        warn(access, terminal);
        return options.withHost(host).withAccess(access);
    }

    Access access(Map<String, String> environment) throws IOException {
        Access access = noTokens ? Access.OPEN.openBeyondLoopback() : Access.OPEN;
        String listed = environment.get(TOKENS_VARIABLE);
        if (listed != null || tokensFile != null) {
            access = access.withTokens(
                    Tokens.parse(Objects.requireNonNullElse(listed, ""), TOKENS_VARIABLE), tokensFile);
            // An empty variable is more likely a secret that failed to arrive than a wish for an open server.
            if (access.tokens().isEmpty()) {
                throw new WrongCall((tokensFile == null ? TOKENS_VARIABLE : tokensFile.toString())
                        + " holds no token; 'dunlin token' makes one");
            }
        }
        ServerTls tls = tls(environment);
        return tls == null ? access : access.withTls(tls);
    }

    private @Nullable ServerTls tls(Map<String, String> environment) throws IOException {
        if (keyStore != null && (certificate != null || key != null)) {
            throw new WrongCall("give either --tls-keystore, or --tls-cert and --tls-key");
        }
        if (keyStore != null) {
            return ServerTls.ofKeyStore(keyStore, password(environment));
        }
        if (certificate != null) {
            return ServerTls.ofPem(certificate, Objects.requireNonNullElse(key, certificate), password(environment));
        }
        if (key != null || passwordFile != null) {
            throw new WrongCall(
                    key != null
                            ? "--tls-key needs --tls-cert"
                            : "--tls-password-file needs --tls-cert or --tls-keystore");
        }
        return null;
    }

    private String password(Map<String, String> environment) throws IOException {
        return passwordFile == null ? environment.getOrDefault(PASSWORD_VARIABLE, "") : SmallFiles.secret(passwordFile);
    }

    private void warn(Access access, Terminal terminal) {
        ServerTls tls = access.tls();
        if (tls != null && tls.expiry().isBefore(Instant.now())) {
            terminal.message("warning: the certificate expired at " + tls.expiry() + ", so clients will refuse it");
        }
        InetAddress address = new InetSocketAddress(host, 0).getAddress();
        if (address == null || address.isLoopbackAddress()) {
            return;
        }
        if (noTokens && !access.needsTokens()) {
            terminal.message("warning: whoever can reach " + host + " can read and drop every index");
        } else if (access.needsTokens() && tls == null) {
            terminal.message("warning: without TLS, tokens and documents cross the network in clear");
        }
    }
}
