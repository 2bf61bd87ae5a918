package dev.dunlin.internal.node.net;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.index.alias.IndexSelection;
import dev.dunlin.internal.node.access.Access;
import dev.dunlin.internal.node.access.Fingerprint;
import dev.dunlin.internal.node.access.Grant;
import dev.dunlin.internal.node.access.Right;
import dev.dunlin.internal.node.access.Tokens;
import dev.dunlin.internal.protocol.Frame;
import dev.dunlin.internal.protocol.Wire;
import dev.dunlin.internal.protocol.WireBuffer;
import dev.dunlin.internal.protocol.messages.CreateIndexDecoder;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.internal.protocol.messages.FailureDecoder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.xml.sax.SAXException;

/**
 * Holds one connection's requests to its token's rights. The connection's thread owns it.
 *
 * <p>The right that a request needs, and where it names its index, are read from the protocol's schema, so that no
 * handler can forget a check. A message that declares no right needs admin, and one that names no index needs its right
 * on all of them. A list or a pattern to read is let through: it is no index's name, and {@link IndexSelection} checks its parts.
 */
final class Gate {
    private static final String ANY_TOKEN = "any";

    /** Null where the schema has no such request. */
    private static final @Nullable Need[] BY_TYPE = load();

    private final Access access;
    private final Fingerprint presented;
    private final WireBuffer index = new WireBuffer();
    private Tokens checkedAgainst;
    private Grant grant;

    /** Throws if the token is not accepted. */
    Gate(Access access, byte[] token) {
        this.access = access;
        this.presented = access.needsTokens() ? Fingerprint.of(token) : Fingerprint.NONE;
        this.checkedAgainst = access.tokens();
        this.grant = authenticate(token.length == 0 ? Access.MISSING_TOKEN : Access.WRONG_TOKEN);
    }

    /** Returns what the token allows now, or throws if it has been revoked. */
    @SuppressWarnings("ReferenceEquality") // Each load makes a new object.
    Grant grant() {
        Tokens current = access.tokens();
        if (current != checkedAgainst) {
            grant = authenticate("the token has been revoked");
            checkedAgainst = current;
        }
        return grant;
    }

    /** Throws unless the token allows the request. It allocates nothing if it does. */
    void check(Frame frame) {
        if (!access.needsTokens()) {
            return;
        }
        Need need = frame.type() >= 0 && frame.type() < BY_TYPE.length ? BY_TYPE[frame.type()] : null;
        if (need == null) {
            throw RequestFailure.unknownType(frame.type());
        }
        Right right = need.right;
        if (right == null || grant.allowsEverywhere(right)) {
            return;
        }
        if (need.indexElement < 0) {
            throw RequestFailure.forbidden(grant.refusalEverywhere(right));
        }
        try {
            wrapElement(frame, need.layout.skip(frame, frame.blockBytes(), need.indexElement, index), index);
            if (!allows(right) && !merelyEnsures(frame) && !(right == Right.READ && isList())) {
                throw RequestFailure.forbidden(grant.refusal(right, indexName()));
            }
        } finally {
            index.clear();
        }
    }

    /** A writer makes sure of its index before it writes. The service refuses to create one for it. */
    private boolean merelyEnsures(Frame frame) {
        return frame.type() == CreateIndexDecoder.TEMPLATE_ID
                && frame.open(new CreateIndexDecoder()).flags().ifMissing()
                && allows(Right.WRITE);
    }

    private boolean isList() {
        return index.capacity() <= Limits.MAX_INDEX_LIST_LENGTH && IndexSelection.isList(index.toText());
    }

    private boolean allows(Right right) {
        return grant.allows(right, index.byteArray(), index.wrapAdjustment(), index.capacity());
    }

    /** A name may fill a frame, so only as much is decoded as shows that it is too long. */
    private String indexName() {
        int length = Math.min(index.capacity(), Limits.MAX_INDEX_NAME_LENGTH + 1);
        return new String(index.byteArray(), index.wrapAdjustment(), length, StandardCharsets.UTF_8);
    }

    private Grant authenticate(String refusal) {
        Grant found = access.authenticate(presented);
        if (found == null) {
            throw new RequestFailure(ErrorCode.UNAUTHENTICATED, refusal);
        }
        return found;
    }

    /** What one type of request needs. The right is null if any token will do. */
    private record Need(@Nullable Right right, Layout layout, int indexElement) {
        static Need of(Element message) {
            String declared = message.getAttribute("semanticType");
            Right right =
                    declared.equals(ANY_TOKEN) ? null : Right.named(declared).orElse(Right.ADMIN);
            Layout layout = Layout.of(message);
            return new Need(right, layout, layout.data.indexOf("index"));
        }
    }

    /** A message, or a group's entry: the groups after its block, and the names of the data elements after them. */
    private record Layout(List<Layout> groups, List<String> data) {
        static Layout of(Element parent) {
            var names = children(parent, "data").stream().map(element -> element.getAttribute("name"));
            return new Layout(children(parent, "group").stream().map(Layout::of).toList(), names.toList());
        }

        /** Returns the offset after the groups and so many data elements. It allocates nothing. */
        int skip(Frame frame, int blockEnd, int elements, WireBuffer scratch) {
            int offset = blockEnd;
            for (int i = 0; i < groups.size(); i++) {
                Layout entry = groups.get(i);
                int blockBytes = Short.toUnsignedInt(frame.message().getShort(offset, ByteOrder.LITTLE_ENDIAN));
                int count = frame.message().getInt(offset + Short.BYTES, ByteOrder.LITTLE_ENDIAN);
                offset += Wire.GROUP_BYTES;
                for (int left = frame.checkGroup(count, blockBytes, 0); left > 0; left--) {
                    offset = entry.skip(frame, offset + blockBytes, entry.data.size(), scratch);
                }
            }
            for (int i = 0; i < elements; i++) {
                offset = wrapElement(frame, offset, scratch);
            }
            return offset;
        }
    }

    private static int wrapElement(Frame frame, int offset, WireBuffer element) {
        int length = frame.message().getInt(offset, ByteOrder.LITTLE_ENDIAN);
        element.wrap(frame.message(), offset + Wire.DATA_BYTES, length);
        return offset + Wire.DATA_BYTES + length;
    }

    private static @Nullable Need[] load() {
        // The replies start with Failure.
        @Nullable Need[] byType = new Need[FailureDecoder.TEMPLATE_ID];
        try (InputStream schema = Wire.class.getResourceAsStream("/dunlin-protocol.xml")) {
            Element root = DocumentBuilderFactory.newDefaultInstance()
                    .newDocumentBuilder()
                    .parse(schema)
                    .getDocumentElement();
            for (Element message : children(root, "sbe:message")) {
                int type = Integer.parseInt(message.getAttribute("id"));
                if (type < byType.length) {
                    byType[type] = Need.of(message);
                }
            }
            return byType;
        } catch (IOException | SAXException | ParserConfigurationException failure) {
            throw new IllegalStateException("the protocol's schema cannot be read", failure);
        }
    }

    private static List<Element> children(Element parent, String tag) {
        List<Element> found = new ArrayList<>();
        for (Node child = parent.getFirstChild(); child != null; child = child.getNextSibling()) {
            if (child instanceof Element element && element.getTagName().equals(tag)) {
                found.add(element);
            }
        }
        return found;
    }
}
