package dev.dunlin.internal.node.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/**
 * The SHA-256 of a secret, which is all that the server keeps of one. Secrets are random and long, so a slow hash would
 * add nothing but a way to tire the server. Immutable.
 */
public final class Fingerprint {
    /** Stands for a secret that nobody looks at, which spares a server without tokens the hashing. */
    public static final Fingerprint NONE = new Fingerprint(new byte[0]);

    static final String PREFIX = "sha256:";

    private final byte[] digest;

    private Fingerprint(byte[] digest) {
        this.digest = digest;
    }

    public static Fingerprint of(String secret) {
        return of(secret.getBytes(UTF_8));
    }

    public static Fingerprint of(byte[] secret) {
        try {
            return new Fingerprint(MessageDigest.getInstance("SHA-256").digest(secret));
        } catch (NoSuchAlgorithmException impossible) {
            throw new IllegalStateException("every JDK has SHA-256", impossible);
        }
    }

    static Fingerprint parse(String text) {
        return new Fingerprint(HexFormat.of().parseHex(text.substring(PREFIX.length())));
    }

    /** Takes the same time wherever the two differ. */
    boolean matches(Fingerprint other) {
        return MessageDigest.isEqual(digest, other.digest);
    }

    String format() {
        return PREFIX + HexFormat.of().formatHex(digest);
    }
}
