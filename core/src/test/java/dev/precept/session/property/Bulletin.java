package dev.precept.session.property;

import dev.precept.mapping.ChangeTracking;
import dev.precept.mapping.ChangeTrackingPolicy;
import dev.precept.mapping.ColumnType;
import dev.precept.mapping.DatabaseGenerated;
import dev.precept.mapping.NotifiesChanges;
import dev.precept.session.property.Market.Thing;
import jakarta.persistence.Access;
import jakarta.persistence.AccessType;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.PreUpdate;
import jakarta.persistence.Version;
import java.util.Arrays;
import java.util.UUID;

/** The part of the model that has the other tracking policies, callbacks, property access and generated columns. */
final class Bulletin {

    private Bulletin() {}

    @Entity
    @ChangeTracking(ChangeTrackingPolicy.EXPLICIT)
    static class Notice extends Thing {
        @Id
        @GeneratedValue(strategy = GenerationType.UUID)
        UUID id;

        @ColumnType("gzip_text")
        String body;

        @ColumnType("array")
        int[] marks = {0, 0};

        @Version
        int version;

        int echo;

        @DatabaseGenerated(expression = "amount * 2")
        Integer twice;

        @PreUpdate
        void repeatAmount() {
            echo = amount;
        }

        @Override
        void changedIn(World world) {
            world.keep(this);
        }

        @Override
        String describe() {
            return "notice " + amount + body + Arrays.toString(marks);
        }
    }

    @Entity
    @ChangeTracking(ChangeTrackingPolicy.NOTIFY)
    static class Meter extends Thing implements NotifiesChanges {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;

        @Version
        int version;

        private transient int tenths;
        private transient Runnable listener = () -> {};

        @Access(AccessType.PROPERTY)
        int getReading() {
            return tenths / 10;
        }

        void setReading(int reading) {
            tenths = reading * 10;
            listener.run();
        }

        @Override
        public void setChangeListener(Runnable listener) {
            this.listener = listener;
        }

        @Override
        void changedIn(World world) {
            listener.run();
        }

        @Override
        String describe() {
            return "meter " + amount + " " + tenths;
        }
    }
}
