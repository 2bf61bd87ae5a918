package dev.dunlin.internal.node.net;

import dev.dunlin.internal.node.access.Right;
import dev.dunlin.internal.protocol.Frame;
import dev.dunlin.internal.protocol.Wire;
import dev.dunlin.internal.protocol.WireBuffer;
import dev.dunlin.internal.protocol.messages.FailureDecoder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.xml.sax.SAXException;

/**
 * The right that each request needs, and where it names its index. Both are read from the protocol's schema, so that no
 * handler can forget a check. A message that declares no right needs admin, and one that names no index needs its right
 * on all of them. Immutable.
 */
final class RequestRights {
    private static final String ANY_TOKEN = "any";
    private static final @Nullable Need[] BY_TYPE = load();

    /** A message, or a group's entry: the groups after its block, and the names of the data elements after them. */
    private record Layout(List<Layout> groups, List<String> data) {
        static Layout of(Element parent) {
            return new Layout(
                    children(parent, "group").stream().map(Layout::of).toList(),
                    children(parent, "data").stream()
                            .map(element -> element.getAttribute("name"))
                            .toList());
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

    /** What one type of request needs. */
    static final class Need {
        /** Null if any token will do. */
        final @Nullable Right right;

        private final Layout layout;
        private final int indexElement;

        private Need(Element message) {
            String declared = message.getAttribute("semanticType");
            right = declared.equals(ANY_TOKEN) ? null : Right.named(declared).orElse(Right.ADMIN);
            layout = Layout.of(message);
            indexElement = layout.data.indexOf("index");
        }

        boolean namesIndex() {
            return indexElement >= 0;
        }

        void wrapIndex(Frame frame, WireBuffer name) {
            wrapElement(frame, layout.skip(frame, frame.blockBytes(), indexElement, name), name);
        }
    }

    private RequestRights() {}

    /** Returns null if the schema has no such request. */
    static @Nullable Need of(int type) {
        return type >= 0 && type < BY_TYPE.length ? BY_TYPE[type] : null;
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
                    byType[type] = new Need(message);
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
