package dev.precept.boot.shop;

public interface Greetings {

    String greet(long id);
}
