package dev.precept.boot.internal;

import dev.precept.session.internal.lazy.LazyEntity;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.type.WritableTypeId;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.BeanProperty;
import tools.jackson.databind.SerializationConfig;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.jsontype.TypeIdResolver;
import tools.jackson.databind.jsontype.TypeSerializer;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.databind.ser.ValueSerializerModifier;
import tools.jackson.databind.util.NameTransformer;

/** Has Jackson write a lazy reference as the entity that it is: loaded, and under the name of the mapped class. */
public final class LazyEntityModule extends SimpleModule {

    private static final long serialVersionUID = 1L;

    public LazyEntityModule() {
        super("precept");
    }

    @Override
    public void setupModule(SetupContext context) {
        context.addSerializerModifier(new Modifier());
    }

    private static final class Modifier extends ValueSerializerModifier {

        private static final long serialVersionUID = 1L;

        @Override
        @SuppressWarnings("unchecked") // Jackson passes it only values of its class.
        public ValueSerializer<?> modifySerializer(
                SerializationConfig config, BeanDescription.Supplier bean, ValueSerializer<?> serializer) {
            return LazyEntity.class.isAssignableFrom(bean.getBeanClass())
                    ? new Loading((ValueSerializer<Object>) serializer)
                    : serializer;
        }
    }

    /** Jackson may read fields, where nothing can load them on the way. */
    private static final class Loading extends ValueSerializer<Object> {

        private final ValueSerializer<Object> plain;

        Loading(ValueSerializer<Object> plain) {
            this.plain = plain;
        }

        @Override
        public void resolve(SerializationContext context) {
            plain.resolve(context);
        }

        @Override
        @SuppressWarnings("unchecked") // It is for the same class.
        public ValueSerializer<?> createContextual(SerializationContext context, BeanProperty property) {
            return new Loading((ValueSerializer<Object>) plain.createContextual(context, property));
        }

        @Override
        public ValueSerializer<Object> unwrappingSerializer(NameTransformer names) {
            return new Loading(plain.unwrappingSerializer(names));
        }

        @Override
        public boolean isUnwrappingSerializer() {
            return plain.isUnwrappingSerializer();
        }

        @Override
        public boolean usesObjectId() {
            return plain.usesObjectId();
        }

        @Override
        public void serialize(Object entity, JsonGenerator out, SerializationContext context) {
            LazyEntity.load(entity);
            plain.serialize(entity, out, context);
        }

        @Override
        public void serializeWithType(
                Object entity, JsonGenerator out, SerializationContext context, TypeSerializer types) {
            LazyEntity.load(entity);
            plain.serializeWithType(entity, out, context, new MappedTypeId(types));
        }
    }

    private static final class MappedTypeId extends TypeSerializer {

        private final TypeSerializer types;

        MappedTypeId(TypeSerializer types) {
            this.types = types;
        }

        @Override
        public WritableTypeId writeTypePrefix(JsonGenerator out, SerializationContext context, WritableTypeId typeId) {
            if (typeId.id == null && typeId.forValue instanceof LazyEntity) {
                typeId.id = getTypeIdResolver().idFromValue(context, LazyEntity.plainCopy(typeId.forValue));
            }
            return types.writeTypePrefix(out, context, typeId);
        }

        @Override
        public WritableTypeId writeTypeSuffix(JsonGenerator out, SerializationContext context, WritableTypeId typeId) {
            return types.writeTypeSuffix(out, context, typeId);
        }

        @Override
        public TypeSerializer forProperty(SerializationContext context, BeanProperty property) {
            return new MappedTypeId(types.forProperty(context, property));
        }

        @Override
        public com.fasterxml.jackson.annotation.JsonTypeInfo.As getTypeInclusion() {
            return types.getTypeInclusion();
        }

        @Override
        public String getPropertyName() {
            return types.getPropertyName();
        }

        @Override
        public TypeIdResolver getTypeIdResolver() {
            return types.getTypeIdResolver();
        }
    }
}
