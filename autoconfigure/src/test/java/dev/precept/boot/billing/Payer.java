package dev.precept.boot.billing;

public interface Payer {}
