package dev.precept.tracker.secrets;

import java.util.HexFormat;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;
import org.springframework.stereotype.Service;

/** Stands in for a vault. */
@Service
class KeyService {

    private static final int KEY_BYTES = 32;

    private final SecretKey key;

    KeyService(@org.springframework.beans.factory.annotation.Value("${tracker.key}") String hex) {
        if (!hex.matches("\\p{XDigit}{" + 2 * KEY_BYTES + "}")) {
            throw new IllegalArgumentException(
                    "Set tracker.key, or TRACKER_KEY, to the output of: openssl rand -hex " + KEY_BYTES);
        }
        key = new SecretKeySpec(HexFormat.of().parseHex(hex), "AES");
    }

    SecretKey key() {
        return key;
    }
}
