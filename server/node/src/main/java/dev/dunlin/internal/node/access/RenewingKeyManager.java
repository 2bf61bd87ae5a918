package dev.dunlin.internal.node.access;

import java.net.Socket;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.function.Supplier;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedKeyManager;
import org.jspecify.annotations.Nullable;

/** Gives each handshake the newest identity, so that one context outlives many certificates. Thread-safe. */
final class RenewingKeyManager extends X509ExtendedKeyManager {
    private final Supplier<Identity> source;
    private Identity current;

    /** A handshake asks for the alias, the key and the chain in turn, and a renewal may come between them. */
    private Identity previous;

    RenewingKeyManager(Supplier<Identity> source) {
        this.source = source;
        this.current = source.get();
        this.previous = current;
    }

    @Override
    public @Nullable String chooseEngineServerAlias(String keyType, Principal[] issuers, SSLEngine engine) {
        return choose(keyType);
    }

    @Override
    public @Nullable String chooseServerAlias(String keyType, Principal[] issuers, Socket socket) {
        return choose(keyType);
    }

    @Override
    public String @Nullable [] getServerAliases(String keyType, Principal[] issuers) {
        String alias = choose(keyType);
        return alias == null ? null : new String[] {alias};
    }

    @Override
    public X509Certificate[] getCertificateChain(String alias) {
        return named(alias).chain.toArray(X509Certificate[]::new);
    }

    @Override
    public PrivateKey getPrivateKey(String alias) {
        return named(alias).key;
    }

    @Override
    public String @Nullable [] getClientAliases(String keyType, Principal[] issuers) {
        return null;
    }

    @Override
    public @Nullable String chooseClientAlias(String[] keyTypes, Principal[] issuers, Socket socket) {
        return null;
    }

    private synchronized @Nullable String choose(String keyType) {
        Identity newest = source.get();
        if (!newest.alias.equals(current.alias)) {
            previous = current;
            current = newest;
        }
        return current.chain.getFirst().getPublicKey().getAlgorithm().equals(keyType) ? current.alias : null;
    }

    private synchronized Identity named(String alias) {
        return previous.alias.equals(alias) ? previous : current;
    }
}
