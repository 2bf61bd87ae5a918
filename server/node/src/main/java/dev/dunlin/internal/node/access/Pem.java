package dev.dunlin.internal.node.access;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import javax.crypto.EncryptedPrivateKeyInfo;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;

/** Reads certificates and private keys from PEM files, which may hold both. The JDK's own reader is still a preview. */
final class Pem {
    private static final Pattern BLOCK = Pattern.compile("-----BEGIN ([A-Z0-9 ]+)-----(.*?)-----END", Pattern.DOTALL);
    private static final int SEQUENCE = 0x30;
    private static final int OCTET_STRING = 0x04;
    private static final byte[] VERSION_ZERO = {0x02, 0x01, 0x00};

    private Pem() {}

    static List<X509Certificate> certificates(Path file) throws IOException {
        List<X509Certificate> chain = new ArrayList<>();
        try {
            for (MatchResult block : blocks(file, "CERTIFICATE")) {
                chain.add((X509Certificate) CertificateFactory.getInstance("X.509")
                        .generateCertificate(new ByteArrayInputStream(decode(block))));
            }
        } catch (GeneralSecurityException | IllegalArgumentException failure) {
            throw new IOException(file + ": certificate " + (chain.size() + 1) + " is damaged", failure);
        }
        return List.copyOf(chain);
    }

    /** Reads PKCS #8, encrypted or not, and OpenSSL's older forms for RSA and EC. */
    static PrivateKey privateKey(Path file, PublicKey partner, String password) throws IOException {
        MatchResult block = blocks(file, "PRIVATE KEY").getFirst();
        if (block.group(2).contains("Proc-Type")) {
            throw new IOException(file + " has OpenSSL's old encryption: convert it with 'openssl pkcs8 -topk8'");
        }
        try {
            PKCS8EncodedKeySpec key = switch (block.group(1)) {
                case "PRIVATE KEY" -> new PKCS8EncodedKeySpec(decode(block));
                case "ENCRYPTED PRIVATE KEY" -> decrypt(file, decode(block), password);
                default -> new PKCS8EncodedKeySpec(asPkcs8(decode(block), partner));
            };
            return KeyFactory.getInstance(partner.getAlgorithm()).generatePrivate(key);
        } catch (GeneralSecurityException | IllegalArgumentException failure) {
            // The cause is left out, as it may quote the key.
            throw new IOException(
                    file + " does not hold the " + partner.getAlgorithm() + " key that the certificate needs");
        }
    }

    private static List<MatchResult> blocks(Path file, String kind) throws IOException {
        List<MatchResult> blocks = BLOCK.matcher(SmallFiles.text(file))
                .results()
                .filter(block -> block.group(1).endsWith(kind))
                .toList();
        if (blocks.isEmpty()) {
            throw new IOException(file + " has no line -----BEGIN " + kind + "-----");
        }
        return blocks;
    }

    private static byte[] decode(MatchResult block) {
        return Base64.getMimeDecoder().decode(block.group(2));
    }

    private static PKCS8EncodedKeySpec decrypt(Path file, byte[] encrypted, String password) throws IOException {
        try {
            return new EncryptedPrivateKeyInfo(encrypted)
                    .getKeySpec(
                            SecretKeyFactory.getInstance("PBE").generateSecret(new PBEKeySpec(password.toCharArray())));
        } catch (GeneralSecurityException | IOException failure) {
            throw new IOException(
                    file + " is encrypted, and "
                            + (password.isEmpty() ? "no password was given" : "the password does not open it"),
                    failure);
        }
    }

    /** PKCS #8 is a version, the algorithm's identifier, and the bare key. The public key starts with that identifier. */
    private static byte[] asPkcs8(byte[] bareKey, PublicKey partner) {
        byte[] info = partner.getEncoded();
        int start = 2 + (info[1] < 0 ? info[1] & 0x7F : 0);
        byte[] algorithm = Arrays.copyOfRange(info, start, start + 2 + info[start + 1]);
        return element(SEQUENCE, VERSION_ZERO, algorithm, element(OCTET_STRING, bareKey));
    }

    private static byte[] element(int tag, byte[]... parts) {
        int length = Arrays.stream(parts).mapToInt(part -> part.length).sum();
        ByteArrayOutputStream der = new ByteArrayOutputStream();
        der.write(tag);
        int lengthBytes = Math.ceilDiv(Integer.SIZE - Integer.numberOfLeadingZeros(length | 1), Byte.SIZE);
        if (length > Byte.MAX_VALUE) {
            der.write(0x80 | lengthBytes);
        }
        for (int i = lengthBytes - 1; i >= 0; i--) {
            der.write(length >>> (Byte.SIZE * i));
        }
        Arrays.stream(parts).forEach(der::writeBytes);
        return der.toByteArray();
    }
}
