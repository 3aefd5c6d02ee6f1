package dev.precept.mapping.internal.files;

import dev.precept.mapping.MappingException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.core.io.Resource;

/** Decodes a mapping file, by its byte-order mark, its declared encoding, or else as UTF-8. */
public final class FileText {
    private static final int MAX_BYTES = 4 << 20;
    private static final Pattern DECLARED = Pattern.compile("\\s*<\\?xml[^>]*?encoding\\s*=\\s*[\"']([^\"']*)");

    private FileText() {}

    public static String of(Resource resource, String location) {
        byte[] bytes;
        try (InputStream in = resource.getInputStream()) {
            bytes = in.readNBytes(MAX_BYTES + 1);
        } catch (IOException e) {
            throw new MappingException(
                    List.of(new MappingException.Fault(
                            location + ": The file cannot be read: " + e + ".", "Check its permissions.")),
                    e);
        }
        if (bytes.length > MAX_BYTES) {
            throw new MappingException(
                    location + ":1: The file is larger than the limit of 4 MiB.", "Give each class a file of its own.");
        }
        Charset charset = charsetOf(bytes, location);
        CharBuffer text = CharBuffer.allocate(bytes.length);
        CoderResult result = charset.newDecoder().decode(ByteBuffer.wrap(bytes), text, true);
        String decoded = text.flip().toString().replaceAll("\r+\n?", "\n");
        if (result.isError()) {
            throw new MappingException(
                    location + ":" + (decoded.chars().filter(c -> c == '\n').count() + 1) + ": The line is not valid "
                            + charset + ".",
                    "Save the file as UTF-8, or in XML declare the encoding that it has.");
        }
        // DOS ends a text with Ctrl-Z.
        return decoded.replaceFirst("^\uFEFF+", "").replaceFirst("\\x1A\\z", "");
    }

    private static Charset charsetOf(byte[] bytes, String location) {
        String start = new String(bytes, 0, Math.min(bytes.length, 200), StandardCharsets.ISO_8859_1);
        // Without a mark, the zeros around the first character tell, as that is always one of ASCII.
        if (start.matches("(?s)(\\xFF\\xFE|[^\\x00]\\x00)\\x00\\x00.*")) {
            return Charset.forName("UTF-32LE");
        }
        if (start.matches("(?s)\\x00\\x00.*")) {
            return Charset.forName("UTF-32BE");
        }
        if (start.matches("(?s)(\\xFF\\xFE|[^\\x00]\\x00).*")) {
            return StandardCharsets.UTF_16LE;
        }
        if (start.matches("(?s)(\\xFE\\xFF|\\x00).*")) {
            return StandardCharsets.UTF_16BE;
        }
        Matcher declared = DECLARED.matcher(start);
        if (!declared.lookingAt() || declared.group(1).matches("(?i)utf-?(16|32).*")) {
            return StandardCharsets.UTF_8;
        }
        try {
            return Charset.forName(declared.group(1));
        } catch (IllegalArgumentException e) {
            throw new MappingException(
                    location + ":1: The encoding \"" + declared.group(1) + "\" is unknown.",
                    "Save the file as UTF-8, and declare that.");
        }
    }
}
