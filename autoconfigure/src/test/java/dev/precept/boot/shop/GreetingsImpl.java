package dev.precept.boot.shop;

import dev.precept.EntityManager;

record GreetingsImpl(EntityManager entityManager) implements Greetings {

    @Override
    public String greet(long id) {
        return "Hello " + entityManager.find(Customer.class, id).code();
    }
}
