package dev.precept.tracker.secrets;

import dev.precept.type.ConvertedType;
import dev.precept.type.TypeName;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Base64;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import org.springframework.stereotype.Component;

/** A type is a bean, so it can take a service. It gives other bytes each time, and yet reading an entity writes nothing. */
@Component
@TypeName("encrypted")
class EncryptedType extends ConvertedType<Secret, String> {

    private static final int NONCE_BYTES = 12;
    private static final int TAG_BITS = 128;

    private final SecureRandom random = new SecureRandom();
    private final KeyService keys;

    EncryptedType(KeyService keys) {
        super("text");
        this.keys = keys;
    }

    @Override
    public String toDatabase(Secret value) {
        byte[] nonce = new byte[NONCE_BYTES];
        random.nextBytes(nonce);
        byte[] sealed = run(Cipher.ENCRYPT_MODE, nonce, value.text().getBytes(StandardCharsets.UTF_8));
        return Base64.getEncoder()
                .encodeToString(ByteBuffer.allocate(NONCE_BYTES + sealed.length)
                        .put(nonce)
                        .put(sealed)
                        .array());
    }

    @Override
    public Secret fromDatabase(String stored) {
        byte[] all = Base64.getDecoder().decode(stored);
        byte[] plain = run(
                Cipher.DECRYPT_MODE, Arrays.copyOf(all, NONCE_BYTES), Arrays.copyOfRange(all, NONCE_BYTES, all.length));
        return new Secret(new String(plain, StandardCharsets.UTF_8));
    }

    private byte[] run(int mode, byte[] nonce, byte[] input) {
        try {
            Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
            cipher.init(mode, keys.key(), new GCMParameterSpec(TAG_BITS, nonce));
            return cipher.doFinal(input);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("tracker.key is not the key that this value was stored with.", e);
        }
    }
}
